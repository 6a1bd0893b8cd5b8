import {
  and,
  atomsOf,
  type Budget,
  getOrCreate,
  InputError,
  Interner,
  Meter,
  not,
  or,
} from "@myriad/core";
import { explore } from "../model/graphs.js";
import { trimmed } from "./closure.js";
import type { Automaton, FinalCondition, Transition } from "./model/automata.js";
import { type Prenex, prenex } from "./model/formulas.js";
import {
  atLeast,
  type Condition,
  type Formula,
  keyOf,
  quantitiesOf,
  substituteIn,
  termOf,
} from "./model/terms.js";

/** A subformula's number, and the truth that it must have. */
type Duty = readonly [formula: number, truth: boolean];

interface State {
  /** For the next position. The third part says whether there must be one. */
  readonly duties: readonly (readonly [...Duty, isStrong: boolean])[];
  /** The remembered subformulas that were true at the last position. */
  readonly past: readonly number[];
}

interface Branch {
  /** Each entry is a choice between lists of duties. */
  readonly agenda: (readonly (readonly Duty[])[])[];
  readonly truths: Map<number, boolean>;
  readonly duties: Map<string, State["duties"][number]>;
}

/** What a subformula is if it is made of comparisons alone, and does not mix `data` with counts. */
function sortOf(formula: Formula): "guard" | "claim" | undefined {
  const atoms = atomsOf(formula);
  if (atoms.length === 0 || !atoms.every((atom) => atom.kind === "test")) return undefined;
  const read = atoms.flatMap(({ term }) => quantitiesOf(term));
  if (!read.some(({ kind }) => kind === "data")) return "claim";
  return read.some((one) => "operand" in one) ? undefined : "guard";
}

/**
 * A position guesses the comparisons of counts that it needs, and counts each guess. The ending
 * checks them for each value that has made them. What is counted or remembered is guessed either way.
 */
class Tableau {
  private readonly numbers = new Interner<string>();
  private readonly formulas: { formula: Formula; sort: ReturnType<typeof sortOf> }[] = [];
  private readonly counters = new Interner<string>();
  private readonly counted = new Set<number>();
  private readonly remembered = new Set<number>();
  private readonly claims = new Map<string, FinalCondition>();

  constructor(private readonly meter: Meter) {}

  build({ parameters, body }: Prenex, events: readonly string[]): Automaton {
    this.survey(body);
    const { states, graph } = explore<State, Omit<Transition, "from" | "to"> & { to: State }>(
      [{ duties: [[this.numberOf(body), true, true]], past: [] }],
      (state) => events.flatMap((event) => this.steps(state, event)),
      this.meter,
    );
    const locations = [...states.keys()].filter(
      (at) => !states[at].duties.some(([, , isStrong]) => isStrong),
    );
    return trimmed({
      parameters,
      locations: states.length,
      counters: this.counters.keys.length,
      memories: [],
      initial: [0],
      transitions: graph.flatMap((edges, from) => edges.map((edge) => ({ ...edge, from }))),
      endings: [{ locations, condition: and([...this.claims.values()]) }],
    });
  }

  private numberOf(formula: Formula): number {
    const number = this.numbers.intern(keyOf(formula));
    this.formulas[number] ??= { formula, sort: sortOf(formula) };
    return number;
  }

  private survey(formula: Formula): void {
    for (const atom of atomsOf(formula)) {
      if (atom.kind === "Y") this.remembered.add(this.numberOf(atom.operand));
      if (atom.kind === "S") this.remembered.add(this.numberOf(atom));
      if ("operand" in atom) this.survey(atom.operand);
      if ("left" in atom) [atom.left, atom.right].forEach((side) => this.survey(side));
      for (const one of atom.kind === "test" ? quantitiesOf(atom.term) : []) {
        if (!("operand" in one)) continue;
        this.counted.add(this.numberOf(one.operand));
        this.survey(one.operand);
      }
    }
  }

  private steps(state: State, event: string): (Omit<Transition, "from" | "to"> & { to: State })[] {
    const guesses = [...this.counted, ...this.remembered].map((number): Duty[][] => [
      [[number, true]],
      [[number, false]],
    ]);
    const given = state.duties.map(([number, truth]): Duty => [number, truth]);
    const open: Branch[] = [
      { agenda: [...guesses, [given]], truths: new Map(), duties: new Map() },
    ];
    const steps = new Map<string, ReturnType<Tableau["step"]>>();
    for (let branch; (branch = open.pop());) {
      this.meter.tick(1 + (branch.truths.size >> 2));
      const { agenda, truths, duties } = branch;
      const choice = agenda.pop();
      if (choice === undefined) {
        const step = this.step(branch, event);
        steps.set(keyOf(step), step);
        continue;
      }
      const isMet = ([number, truth]: Duty): boolean =>
        (truths.get(number) ?? this.plainTruth(this.formulas[number].formula, event)) === truth;
      const met = choice.find((option) => option.every(isMet));
      for (const option of met ? [met] : choice) {
        const next = { agenda: [...agenda], truths: new Map(truths), duties: new Map(duties) };
        if (option.every((duty) => this.take(duty, next, state, event))) open.push(next);
      }
    }
    return [...steps.values()];
  }

  /** The truth of a formula, if the event alone settles it. */
  private plainTruth(formula: Formula, event: string): boolean | undefined {
    if (formula.kind === "event") return formula.name === event;
    if (formula.kind === "not") {
      const truth = this.plainTruth(formula.operand, event);
      return truth === undefined ? undefined : !truth;
    }
    if (!("operands" in formula)) return undefined;
    const decisive = formula.kind === "or";
    const truths = formula.operands.map((operand) => this.plainTruth(operand, event));
    return truths.includes(decisive)
      ? decisive
      : truths.includes(undefined)
        ? undefined
        : !decisive;
  }

  /** Adds a duty to a branch, unless it contradicts it. */
  private take(
    [number, truth]: Duty,
    { agenda, truths, duties }: Branch,
    { past }: State,
    event: string,
  ): boolean {
    if (truths.has(number)) return truths.get(number) === truth;
    truths.set(number, truth);
    const { formula, sort } = this.formulas[number];
    const plain = this.plainTruth(formula, event);
    if (plain !== undefined || sort !== undefined) return plain !== !truth;
    const duty = (part: Formula): Duty => [this.numberOf(part), truth];
    switch (formula.kind) {
      case "not":
        agenda.push([[[this.numberOf(formula.operand), !truth]]]);
        return true;
      case "and":
      case "or": {
        const parts = formula.operands.map(duty);
        agenda.push((formula.kind === "and") === truth ? [parts] : parts.map((part) => [part]));
        return true;
      }
      case "X":
        duties.set(`${duty(formula.operand)}`, [...duty(formula.operand), truth]);
        return true;
      case "Y":
        return past.includes(this.numberOf(formula.operand)) === truth;
      case "U":
      case "W":
      case "S": {
        const next: Formula = { kind: "X", operand: formula };
        const weakly = not<Formula>({ kind: "X", operand: not(formula) });
        const before: Formula = { kind: "Y", operand: formula };
        const later = { U: next, W: weakly, S: before }[formula.kind];
        agenda.push([[duty(or([formula.right, and([formula.left, later])]))]]);
        return true;
      }
      default:
        throw new RangeError(`a tableau cannot take ${formula.kind}`);
    }
  }

  private step(
    { truths, duties }: Branch,
    event: string,
  ): Omit<Transition, "from" | "to"> & { to: State } {
    const guards: Condition[] = [];
    const counters: number[] = [];
    const sorted = [...truths].sort(([one], [other]) => one - other);
    for (const [number, truth] of sorted) {
      const { formula, sort } = this.formulas[number];
      if (truth && this.counted.has(number)) counters.push(this.counters.intern(`${number}`));
      if (sort === undefined) continue;
      const condition = (truth ? formula : not(formula)) as Condition;
      if (sort === "guard") guards.push(condition);
      else counters.push(this.claim(condition));
    }
    const to = {
      duties: [...duties.keys()].sort().map((key) => duties.get(key)!),
      past: [...this.remembered].filter((number) => truths.get(number)),
    };
    const adds = [...new Set(counters)].map((counter) => [counter, 1n] as const);
    return { event, guard: and(guards), adds, sets: [], to };
  }

  /** The counter of the positions that claim a comparison of counts. */
  private claim(comparison: Condition): number {
    const counter = this.counters.intern(keyOf(comparison));
    getOrCreate(this.claims, keyOf(comparison), (): FinalCondition => {
      let kind: "own" | "total" = "total";
      const claimed = substituteIn(comparison, (one) => {
        if (!("operand" in one)) return undefined;
        if (one.kind === "countSame") kind = "own";
        const counter = this.counters.intern(`${this.numberOf(one.operand)}`);
        return termOf({ kind: one.kind === "count" ? "total" : "own", counter });
      });
      const condition = or([atLeast(0, termOf({ kind, counter })), claimed]);
      return kind === "total" ? condition : { kind: "all", condition };
    });
    return counter;
  }
}

/**
 * An automaton for the words of a formula. It may be exponentially larger.
 *
 * @throws InputError if a binder is universal, or is needed at unboundedly many positions.
 */
export function toAutomaton(
  formula: Formula,
  events: readonly string[],
  budget?: Budget | Meter,
): Automaton {
  const form = prenex(formula);
  if (form.binders.size > 0)
    throw new InputError(
      "only a formula whose variables are existential parameters has an automaton",
    );
  return new Tableau(Meter.of(budget)).build(form, events);
}
