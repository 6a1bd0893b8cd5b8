import type { Meter } from "@myriad/core";
import { solveInIntegers } from "@myriad/solvers/linear";
import { casesOf } from "../../analysis/cases.js";
import { plus, scale } from "../../analysis/vectors.js";
import type { Step } from "../../model/evidence.js";
import { Gates, type Literal } from "../../model/gates.js";
import { type Count, type Inequality, toCount } from "../../model/net.js";
import { perform, satisfies } from "../../model/semantics.js";
import { type Discovery, type Problem, Random } from "../problem.js";
import { schedule, type Tally } from "../schedule.js";
import { type Component, type Edge, reachable, trimmed, turned } from "./graph.js";
import { findPump, type Known, mirrored, sortPlaces, unfold } from "./pumps.js";
import { type Stage, System, type Value } from "./system.js";
import { backwards, perfectRun, type Pumps } from "./witness.js";

const METHOD = "decomposition";

/** Branch and bound gets this many splits at first, when a solution would only save work. */
const SPLITS = 6;

/** The runs that go through some stages, and end in a marking that meets the goal and each open disjunction. */
interface Sequence {
  readonly stages: readonly Stage[];
  readonly goal: readonly Inequality[];
  /** The literals that `goal` and `open` stand for. */
  readonly assumed: ReadonlySet<Literal>;
  readonly open: readonly (readonly Literal[])[];
}

/** Sequences that have the runs of another between them, or a run. */
type Refinement = { readonly parts: readonly Sequence[] } | { readonly steps: Step[] };

const NONE: Refinement = { parts: [] };

/** The sequences with one stage's component replaced by each choice of one, or of two and an edge between. */
function replacing(
  sequence: Sequence,
  at: number,
  choices: readonly (
    readonly [Component | undefined] | readonly [Component | undefined, Edge, Component | undefined]
  )[],
): Refinement {
  const { link, cuts } = sequence.stages[at];
  const parts = choices.flatMap(([first, edge, second]) => {
    if (first === undefined || (edge && second === undefined)) return [];
    const stages = edge
      ? [
          { link, component: first, cuts: [] },
          { link: edge.action, component: second!, cuts },
        ]
      : [{ link, component: first, cuts }];
    return [{ ...sequence, stages: sequence.stages.toSpliced(at, 1, ...stages) }];
  });
  return { parts };
}

/** Splits a component at the first of some edges that a run takes, if it takes any. */
function splitAt(sequence: Sequence, at: number, chosen: ReadonlySet<Edge>): Refinement {
  const { edges, entry, exit } = sequence.stages[at].component;
  const others = edges.filter((edge) => !chosen.has(edge));
  const through = [...chosen].map(
    (edge) => [trimmed(others, entry, edge.from), edge, trimmed(edges, edge.to, exit)] as const,
  );
  return replacing(sequence, at, [[trimmed(others, entry, exit)], ...through]);
}

function connect(sequence: Sequence): Refinement | undefined {
  for (const [at, { component }] of sequence.stages.entries()) {
    const home = reachable(turned(component.edges), component.entry);
    const exits = component.edges.filter(({ from, to }) => home.has(from) && !home.has(to));
    if (exits.length > 0) return splitAt(sequence, at, new Set(exits));
  }
  return undefined;
}

/** One sequence on its way through the conditions for being perfect. */
class Examination {
  private solution: readonly bigint[] | undefined;
  private growth: readonly bigint[] = [];
  /** The variables that have one value in all integer solutions, as far as the rational ones show. */
  private readonly constants = new Map<number, Count>();

  constructor(
    private readonly problem: Problem,
    private readonly sequence: Sequence,
    private readonly system: System,
    private readonly meter: Meter,
  ) {}

  async *refine(random: Random | undefined): AsyncGenerator<void, Refinement> {
    const { system, sequence } = this;
    const found = yield* solveInIntegers(system.program, system.variables, SPLITS);
    if (found === null) return NONE;
    this.solution = found?.map(BigInt);
    const shortcut = random && (yield* this.scheduled(random));
    if (shortcut) return shortcut;
    this.growth = yield* system.growth();
    yield* system.impose();
    const estimate =
      this.solution ?? system.variables.map((variable) => BigInt(system.program.floor(variable)));
    const loose = yield* this.findConstants(estimate);
    const smaller = this.dropImpossible() ?? (yield* this.unroll(estimate));
    if (smaller) return smaller;
    if (this.solution === undefined) {
      if ((this.solution = yield* system.solveExactly(this.constants)) === undefined) return NONE;
      const late = random && (yield* this.scheduled(random));
      if (late) return late;
    }
    if (loose !== undefined) return this.cut(...loose);
    const pumps: Pumps[] = [];
    for (const [at, { component }] of sequence.stages.entries()) {
      const up = yield* this.pump(at, component, system.inputs[at], (same) => same);
      const down =
        "parts" in up
          ? up
          : yield* this.pump(at, mirrored(component), system.outputs[at], mirrored);
      if ("parts" in up || "parts" in down) return down;
      pumps.push({ up: up.steps, down: backwards(down.steps) });
    }
    return {
      steps: yield* perfectRun(
        this.problem,
        sequence.stages,
        pumps,
        system,
        [this.solution, this.growth],
        this.meter,
      ),
    };
  }

  /** Most solutions can be fired as they are, long before the sequence is perfect. */
  private *scheduled(random: Random): Generator<void, Refinement | undefined> {
    const {
      problem: { net, condition },
      solution,
      meter,
    } = this;
    const marking = net.places.map(({ least }) => BigInt(least));
    const steps: Step[] = [];
    if (solution === undefined) return undefined;
    for (const [at, { link, component }] of this.sequence.stages.entries()) {
      const entry = link ? [{ do: link.rule }] : [];
      const tally: Tally = new Map();
      component.edges.forEach(({ action: { rule } }, edge) =>
        tally.set(rule, (tally.get(rule) ?? 0n) + solution[this.system.counts[at][edge]]),
      );
      const inner =
        perform(net, marking, entry, meter) &&
        (yield* schedule(net, marking, tally, { tries: 2, random }, meter));
      if (!inner) return undefined;
      steps.push(...entry, ...inner);
    }
    return satisfies(marking, condition) ? { steps } : undefined;
  }

  /** Returns a stage and a place whose tokens are bounded there, but not constant. */
  private *findConstants(
    estimate: readonly bigint[],
  ): Generator<void, [stage: number, place: number] | undefined> {
    const { system } = this;
    const seen = new Set<number>();
    let loose: [number, number] | undefined;
    for (const [at, values] of system.outputs.entries()) {
      for (const [place, { variable }] of values.entries()) {
        if (variable === undefined || this.growth[variable] > 0n || seen.has(variable)) continue;
        seen.add(variable);
        const value = toCount(estimate[variable]);
        const varies =
          (yield* system.allows(variable, plus(value, 1), Infinity)) ||
          (yield* system.allows(variable, -Infinity, plus(value, -1)));
        if (varies) loose ??= [at, place];
        else this.constants.set(variable, value);
      }
    }
    return loose;
  }

  private known(values: readonly Value[]): Known {
    return new Map(
      values.flatMap(({ variable, offset }, place) => {
        const value = variable === undefined ? 0 : this.constants.get(variable);
        return value === undefined ? [] : [[place, plus(value, offset)] as const];
      }),
    );
  }

  /** Drops the edges that a place which is fixed by the state never allows. */
  private dropImpossible(): Refinement | undefined {
    for (const [at, { component }] of this.sequence.stages.entries()) {
      this.meter.tick(1 + ((component.edges.length * this.problem.net.places.length) >> 1));
      const { possible } = sortPlaces(component, this.known(this.system.inputs[at]));
      if (possible.length < component.edges.length)
        return replacing(this.sequence, at, [[trimmed(possible, component.entry, component.exit)]]);
    }
    return undefined;
  }

  /** Takes edges with a bounded count out of their component. The rarest go first, which often tells enough. */
  private *unroll(estimate: readonly bigint[]): Generator<void, Refinement | undefined> {
    const { sequence, system } = this;
    let best: { at: number; edges: Set<Edge>; count: bigint } | undefined;
    for (const [at, { component }] of sequence.stages.entries()) {
      const never = new Set<Edge>();
      for (const [index, edge] of component.edges.entries()) {
        const variable = system.counts[at][index];
        if (this.growth[variable] > 0n) continue;
        if (!(yield* system.allows(variable, 1, Infinity))) never.add(edge);
        const count = estimate[variable] > 0n ? estimate[variable] : 1n;
        if (best === undefined || count < best.count) best = { at, edges: new Set(), count };
        if (best.at === at && count === best.count) best.edges.add(edge);
      }
      const rest = component.edges.filter((edge) => !never.has(edge));
      if (never.size > 0)
        return replacing(sequence, at, [[trimmed(rest, component.entry, component.exit)]]);
    }
    return best && splitAt(sequence, best.at, best.edges);
  }

  /** Tries the tokens that the solution has at the end of a stage, then fewer, then more. */
  private cut(at: number, place: number): Refinement {
    const { stages } = this.sequence;
    const { variable, offset } = this.system.outputs[at][place];
    const value = plus(toCount(this.solution![variable!]), offset);
    const ranges = [
      [value, value],
      [-Infinity, plus(value, -1)],
      [plus(value, 1), Infinity],
    ];
    const parts = ranges.map(([least, most]) => {
      const stage = { ...stages[at], cuts: [...stages[at].cuts, { place, least, most }] };
      return { ...this.sequence, stages: stages.with(at, stage) };
    });
    return { parts };
  }

  /** A pump at the entry of a component, or else its unfoldings. */
  private *pump(
    at: number,
    component: Component,
    values: readonly Value[],
    restore: (component: Component) => Component,
  ): Generator<void, Refinement> {
    const { varying } = sortPlaces(component, this.known(values));
    const graph = yield* unfold(component, varying, this.meter);
    if (graph === undefined)
      return { steps: [...(yield* findPump(component, varying, this.meter))] };
    this.meter.tick(graph.exits.length * graph.edges.length);
    return replacing(
      this.sequence,
      at,
      graph.exits.map((exit) => [restore(trimmed(graph.edges, 0, exit)!)]),
    );
  }
}

/** Sorts literals into the inequalities and the disjunctions that they are a conjunction of. */
function assume(sequence: Sequence, literals: readonly Literal[], { nodes }: Gates): Sequence {
  const [assumed, goal] = [new Set(sequence.assumed), [...sequence.goal]];
  const open = [...sequence.open];
  const all = new Set(literals);
  for (const literal of all) {
    const node = nodes[Math.abs(literal)];
    if (assumed.size === assumed.add(literal).size) continue;
    if (node.kind === "atLeast")
      goal.push(
        literal > 0 ? node : { ...node, sum: scale(node.sum, -1), bound: plus(1, -node.bound) },
      );
    else if (literal > 0) for (const operand of node.operands) all.add(operand);
    else open.push(node.operands.map((operand) => -operand));
  }
  return {
    ...sequence,
    assumed,
    goal,
    open: open.filter((options) => !options.some((option) => assumed.has(option))),
  };
}

function splitGoal(sequence: Sequence, gates: Gates): Refinement {
  const [options, ...open] = sequence.open;
  const parts = options.map((option, at) =>
    assume(
      { ...sequence, open },
      [option, ...options.slice(0, at).map((earlier) => -earlier)],
      gates,
    ),
  );
  return { parts };
}

/**
 * The complete procedure for nets whose guards only ask for enough tokens (Kosaraju 1982; Lambert
 * 1992). Each refinement makes a sequence's cycles span less, or has fewer ways left to go on, so it
 * ends (Leroux and Schmitz, "Reachability in Vector Addition Systems is Primitive-Recursive in Fixed
 * Dimension", 2019).
 *
 * @param schedules Whether solutions are also tried as runs. Without that, only perfect sequences give any.
 */
export async function* decompose(
  problem: Problem,
  meter: Meter,
  schedules = true,
): AsyncGenerator<void, Discovery> {
  const { net, condition } = problem;
  const gates = new Gates();
  const edges = casesOf(net, meter).map(({ index, needs, rule }) => ({
    from: 0,
    to: 0,
    action: { rule: index, needs, delta: rule.delta },
  }));
  const whole = { component: { edges, entry: 0, exit: 0 }, cuts: [] };
  const pending: Sequence[] = [
    assume(
      { stages: [whole], goal: [], assumed: new Set(), open: [] },
      [gates.literalOf(condition)],
      gates,
    ),
  ];
  const random = schedules ? new Random() : undefined;
  for (let sequence; (sequence = pending.pop()) !== undefined; yield) {
    const system = new System(net, sequence.stages, sequence.goal, meter);
    if (!(yield* system.impose())) continue;
    const refinement =
      sequence.open.length > 0
        ? splitGoal(sequence, gates)
        : (connect(sequence) ??
          (yield* new Examination(problem, sequence, system, meter).refine(random)));
    if ("steps" in refinement) return { method: METHOD, steps: refinement.steps };
    for (const part of refinement.parts.toReversed()) pending.push(part);
  }
  return { method: METHOD, proof: null };
}
