import { getOrCreate, type Meter, not, range } from "@myriad/core";
import { type Conflict, LinearProgram } from "@myriad/solvers/linear";
import { forEachEntry, plus, times, toCounts } from "../../analysis/vectors.js";
import { atLeast } from "../../model/conditions.js";
import type { Lemma, Refutation } from "../../model/evidence.js";
import { Gates, type Literal } from "../../model/gates.js";
import {
  type Condition,
  type Count,
  type Inequality,
  type Vector,
  vectorOf,
} from "../../model/net.js";
import { type Problem, Random } from "../problem.js";
import type { Tally } from "../schedule.js";
import { Clauses } from "./clauses.js";
import { Structure } from "./structure.js";

/** Of the open disjunctions, this many are compared before one is split. */
const RIVALS = 16;

/** Branching on integers need not end, so a solution is rounded up after this many splits. */
const SPLITS = 60;

/** A variable of the program, which is `offset` less than the sum that it stands for. */
interface Term {
  readonly variable: number;
  readonly offset: Count;
}

/**
 * The state equation `marking = start + changes · counts` under a Boolean goal, in exact arithmetic.
 * The present solution picks the disjunction to split, and each conflict becomes a lemma.
 */
export class StateEquation {
  readonly structure: Structure;
  private readonly gates = new Gates();
  private readonly ownNodes: number;
  private readonly program: LinearProgram;
  private readonly clauses: Clauses;
  private readonly random = new Random();
  /** The places, then the rules, then further sums. */
  private readonly terms = new Map<string, Term>();
  private readonly sumOf: Vector[] = [];
  private readonly atomTerms: (Term | undefined)[] = [];
  /** For each variable, the literals behind its lower and upper limits, the tightest last. */
  private readonly causes: [Literal[], Literal[]][] = [];
  /** For each literal of the trail that the program has heard of: its mark, and the list that it joined. */
  private readonly heard: [mark: number, causes?: Literal[]][] = [];
  private readonly disjunctions: (readonly Literal[])[] = [];
  private readonly truths = new Map<Literal, boolean>();
  private cursor = 0;
  private effort = 0;

  constructor(
    private readonly problem: Problem,
    private readonly meter: Meter,
  ) {
    const { places, rules } = problem.net;
    const { gates } = this;
    this.program = new LinearProgram(meter);
    this.clauses = new Clauses(meter, (length) => this.forget(length));
    this.structure = new Structure(problem.net, meter);
    const rows = places.map((): Count[] => []);
    rules.forEach(({ delta }, rule) => {
      this.program.limit(this.addTerm([places.length + rule, 1], undefined, 0).variable, 0);
      forEachEntry(delta, (place, change) => rows[place].push(rule, change));
    });
    places.forEach(({ least }, place) =>
      this.program.limit(this.addTerm([place, 1], rows[place], least).variable, plus(0, -least)),
    );
    const goal = gates.literalOf(problem.condition);
    this.ownNodes = gates.nodes.length;
    this.clauses.reserve(this.ownNodes);
    gates.nodes.forEach((node, gate) => {
      if (node.kind !== "and" || gate === 0) return;
      meter.tick(2 * node.operands.length);
      const definitions = [
        [gate, ...node.operands.map((operand) => -operand)],
        ...node.operands.map((operand) => [-gate, operand]),
      ];
      for (const clause of definitions) this.clauses.add(clause, { by: "gate", gate, clause });
    });
    this.clauses.add([goal], { by: "goal", clause: [goal] });
    this.structure.floors.forEach(
      (floor, place) =>
        floor > 0 && this.require([atLeast([place, 1], floor)], { by: "floor", place }),
    );
  }

  /** How often to fire each rule to reach the goal, as far as the equation, traps and siphons can tell. */
  *solve(): Generator<void, Tally | undefined> {
    const { clauses, program } = this;
    const { places, rules } = this.problem.net;
    const counts = range(rules.length);
    const variables = [...range(places.length).map((place) => rules.length + place), ...counts];
    for (let splits = 0; ; yield) {
      clauses.propagate();
      if (clauses.isRefuted) return undefined;
      this.hear();
      const conflict = yield* program.solve();
      if (conflict !== undefined) {
        clauses.conflict(this.explain(conflict));
        continue;
      }
      const choice = this.choose();
      if (choice !== undefined) {
        clauses.decide(choice);
        continue;
      }
      this.meter.tick(variables.length >> 4);
      const used = counts.filter((rule) => program.compare(rule, 0) > 0);
      if (this.addStructure(new Set(used))) continue;
      const split = splits++ < SPLITS ? program.split(variables) : undefined;
      if (split === undefined)
        return new Map(
          used.map((rule) => [
            rule,
            BigInt(program.floor(rule)) + (program.isInteger(rule) ? 0n : 1n),
          ]),
        );
      const entries: [number, Count][] = [];
      forEachEntry(split.row, (variable, factor) =>
        forEachEntry(this.sumOf[variable], (one, own) => entries.push([one, times(own, factor)])),
      );
      const sum = vectorOf(entries);
      const above = this.literalOf(atLeast(sum, plus(plus(split.floor, 1), this.offsetOf(sum))));
      if (clauses.value(above) === 0) clauses.decide(above);
    }
  }

  /** After `solve` has found nothing: the proof, unless it rests on what `avoid` ruled out. */
  refutation(depth: number): Refutation | undefined {
    const lemmas = this.clauses.proof();
    const atoms = (this.gates.nodes.slice(this.ownNodes) as Inequality[]).map(({ sum, bound }) => ({
      sum: toCounts(sum),
      bound: `${bound}`,
    }));
    return lemmas && { kind: "equation", depth, atoms, lemmas };
  }

  /** A guess: from now on, do without some of these rules, or use one of those. */
  avoid(stuck: readonly number[], instead: readonly number[]): void {
    this.require([...stuck.map((rule) => not(this.someOf([rule]))), this.someOf(instead)]);
  }

  private someOf(rules: readonly number[]): Condition {
    return atLeast(vectorOf(rules.map((rule) => [this.problem.net.places.length + rule, 1])), 1);
  }

  private require(
    alternatives: readonly Condition[],
    reason?: { by: "floor"; place: number } | { by: "trap" | "siphon"; places: number[] },
  ): void {
    const clause = alternatives.map((condition) => this.literalOf(condition));
    this.clauses.add(clause, reason && { ...reason, clause });
    this.disjunctions.push(clause);
  }

  private addStructure(used: ReadonlySet<number>): boolean {
    const { places, rules } = this.problem.net;
    const siphons = this.structure.siphons(used);
    const isEmpty = (place: number): boolean =>
      this.program.compare(rules.length + place, -places[place].least) === 0;
    const trap = siphons.length > 0 ? undefined : this.structure.trap(isEmpty, used);
    for (const { places, waiting, feeding } of siphons)
      this.require([not(this.someOf(waiting)), this.someOf(feeding)], { by: "siphon", places });
    if (trap === undefined) return siphons.length > 0;
    const stillMarked = atLeast(vectorOf(trap.places.map((place) => [place, 1])), 1);
    const neverMarked = trap.marking ? [not(this.someOf(trap.marking))] : [];
    this.require([...neverMarked, stillMarked, this.someOf(trap.emptying)], {
      by: "trap",
      places: trap.places,
    });
    return true;
  }

  private literalOf(condition: Condition): Literal {
    const literal = this.gates.literalOf(condition);
    this.clauses.reserve(this.gates.nodes.length);
    return literal;
  }

  private addTerm(sum: Vector, row: Vector | undefined, offset: Count): Term {
    const term = { variable: this.program.add(row), offset };
    this.terms.set(`${sum}`, term);
    this.sumOf.push(sum);
    this.causes.push([[], []]);
    return term;
  }

  private offsetOf(sum: Vector): Count {
    let offset: Count = 0;
    forEachEntry(
      sum,
      (place, factor) =>
        (offset = plus(offset, times(factor, this.problem.net.places[place]?.least ?? 0))),
    );
    return offset;
  }

  /** An inequality's variable, and the least value that makes it true. */
  private limitOf(node: number, { sum, bound }: Inequality): [variable: number, least: Count] {
    const { places, rules } = this.problem.net;
    const variableOf = (index: number): number =>
      index < places.length ? rules.length + index : index - places.length;
    const { variable, offset } = (this.atomTerms[node] ??= getOrCreate(this.terms, `${sum}`, () =>
      this.addTerm(
        sum,
        sum.map((entry, at) => (at % 2 ? entry : variableOf(entry as number))),
        this.offsetOf(sum),
      ),
    ));
    return [variable, plus(bound, -offset)];
  }

  /** Tells the program of the inequalities that have been assigned since last time. */
  private hear(): void {
    const { program, heard } = this;
    for (const literal of this.clauses.trail.slice(heard.length)) {
      const node = this.gates.nodes[Math.abs(literal)];
      const [variable, least] = node.kind === "and" ? [] : this.limitOf(Math.abs(literal), node);
      const { mark } = program;
      if (
        variable === undefined ||
        (literal > 0 ? least! <= program.lower[variable] : least! > program.upper[variable])
      ) {
        heard.push([mark]);
        continue;
      }
      const causes = this.causes[variable][literal > 0 ? 0 : 1];
      causes.push(literal);
      heard.push([mark, causes]);
      if (literal > 0) program.limit(variable, least!);
      else program.limit(variable, -Infinity, plus(least!, -1));
    }
  }

  private forget(length: number): void {
    if (length >= this.heard.length) return;
    this.program.undo(this.heard[length][0]);
    for (const [, causes] of this.heard.splice(length)) causes?.pop();
  }

  private explain(conflict: Conflict): Lemma {
    const { rules } = this.problem.net;
    const clause: Literal[] = [];
    const weights: string[] = [];
    const places: [number, string][] = [];
    for (const [variable, weight] of conflict) {
      const cause = this.causes[variable][weight > 0 ? 0 : 1].at(-1);
      if (cause !== undefined) {
        clause.push(-cause);
        weights.push(`${weight > 0 ? weight : -weight}`);
      } else if (variable >= rules.length) places.push([variable - rules.length, `${weight}`]);
    }
    this.meter.tick(1 + (conflict.length >> 3));
    return { by: "sum", clause, weights, places };
  }

  /** Whether a literal is assigned true, or else true of the present solution. */
  private isMet(literal: Literal): boolean {
    const value = this.clauses.value(literal);
    if (value !== 0) return value > 0;
    const node = this.gates.nodes[Math.abs(literal)];
    this.effort++;
    if (node.kind === "and") {
      return getOrCreate(this.truths, literal, () =>
        literal > 0
          ? node.operands.every((operand) => this.isMet(operand))
          : node.operands.some((operand) => this.isMet(-operand)),
      );
    }
    const [variable, least] = this.limitOf(Math.abs(literal), node);
    return literal > 0
      ? this.program.compare(variable, least) >= 0
      : this.program.compare(variable, plus(least, -1)) <= 0;
  }

  /** A literal to try, from a disjunction that must hold and that the present solution does not meet. */
  private choose(): Literal | undefined {
    const { clauses, disjunctions } = this;
    const { trail, activity } = clauses;
    this.truths.clear();
    const total = trail.length + disjunctions.length;
    let [best, highest, rivals, offset] = [0, -1, 0, 0];
    for (; offset < total && rivals < RIVALS; offset++) {
      const at = (this.cursor + offset) % total;
      const node = at < trail.length && trail[at] < 0 ? this.gates.nodes[-trail[at]] : undefined;
      const sign = at < trail.length ? -1 : 1;
      const options =
        at >= trail.length
          ? disjunctions[at - trail.length]
          : node?.kind === "and"
            ? node.operands
            : undefined;
      if (options === undefined || options.some((option) => this.isMet(sign * option))) continue;
      rivals++;
      const open = options.filter((option) => clauses.value(option) === 0);
      for (const option of open) {
        const score =
          (activity[Math.abs(option)] + 1e-3 * (1 + this.random.fraction())) / open.length;
        if (score > highest) [best, highest] = [sign * option, score];
      }
    }
    this.cursor += offset;
    this.meter.tick(1 + (offset >> 4) + (this.effort >> 3));
    this.effort = 0;
    return rivals === 0 ? undefined : best;
  }
}
