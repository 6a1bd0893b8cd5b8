import { type Combination, evaluateCombination, getOrCreate, type Meter } from "@myriad/core";
import type { ClassedWord } from "./formulas.js";
import { type Condition, type Quantity, type Test, valueOf } from "./terms.js";

export interface Transition {
  readonly from: number;
  readonly to: number;
  readonly event: string;
  /** Reads `data`, parameters and the memories of the event's value. */
  readonly guard: Condition;
  /** What the counters of the event's value gain. No amount is negative. */
  readonly adds: readonly (readonly [counter: number, amount: bigint])[];
  readonly sets: readonly (readonly [memory: number, state: number])[];
}

/** Holds if the condition does for every value, also for those that never occur. */
export interface ForAllValues {
  readonly kind: "all";
  readonly condition: Condition;
}

/** Reads totals and parameters and, inside `all`, one value's counters and memories. */
export type FinalCondition = Combination<Test | ForAllValues>;

export interface Ending {
  readonly locations: readonly number[];
  readonly condition: FinalCondition;
}

/** Accepts a word if, for some values of the parameters, a run on it meets one of the endings. */
export interface Automaton {
  readonly parameters: readonly string[];
  readonly locations: number;
  readonly counters: number;
  /** The number of states of each memory. Every value starts in state 0. */
  readonly memories: readonly number[];
  readonly initial: readonly number[];
  readonly transitions: readonly Transition[];
  readonly endings: readonly Ending[];
}

/** Looks up the numbers of the transitions that leave a location on an event. */
export function indexTransitions({
  transitions,
}: Automaton): (from: number, event: string) => readonly number[] {
  const index = new Map<string, number[]>();
  transitions.forEach(({ from, event }, at) =>
    getOrCreate(index, `${from} ${event}`, () => []).push(at),
  );
  return (from, event) => index.get(`${from} ${event}`) ?? [];
}

/**
 * Whether a run accepts. Without `run` it follows the only one there is, and gives `undefined` on
 * meeting a choice.
 */
export function replay(
  automaton: Automaton,
  { events, classes, values }: ClassedWord,
  parameters: ReadonlyMap<string, bigint>,
  meter: Meter,
  run?: readonly number[],
): boolean | undefined {
  const { initial, transitions, endings } = automaton;
  const leaving = indexTransitions(automaton);
  // The last row stands for the values that never occur.
  const rows = [...values, 0n].map((value) => ({
    value,
    counts: [] as bigint[],
    states: [] as number[],
  }));
  const totals: bigint[] = [];
  const holds = ({ term }: Test, row: (typeof rows)[number]): boolean => {
    const read = (one: Quantity): bigint => {
      if (one.kind === "data") return row.value;
      if (one.kind === "memory") return BigInt(row.states[one.memory] ?? 0);
      if ("counter" in one) return (one.kind === "own" ? row.counts : totals)[one.counter] ?? 0n;
      if (one.kind === "variable" && parameters.has(one.name)) return parameters.get(one.name)!;
      throw new RangeError("an automaton has a `count` or an undeclared parameter");
    };
    return valueOf(term, read) >= 0n;
  };
  let locations = initial;
  for (const [at, event] of events.entries()) {
    meter.tick();
    const row = rows[classes[at]];
    const enabled = locations
      .flatMap((location) => leaving(location, event))
      .filter((number) => run === undefined || number === run[at])
      .filter((number) =>
        evaluateCombination(transitions[number].guard, (test) => holds(test, row)),
      );
    if (enabled.length === 0) return false;
    if (enabled.length > 1 && run === undefined) return undefined;
    const { to, adds, sets } = transitions[enabled[0]];
    for (const [counter, amount] of adds)
      for (const counts of [row.counts, totals]) counts[counter] = (counts[counter] ?? 0n) + amount;
    for (const [memory, state] of sets) row.states[memory] = state;
    locations = [to];
  }
  return endings.some(
    (ending) =>
      locations.some((location) => ending.locations.includes(location)) &&
      evaluateCombination(ending.condition, (atom) =>
        atom.kind === "test"
          ? holds(atom, rows.at(-1)!)
          : rows.every((row) => evaluateCombination(atom.condition, (test) => holds(test, row))),
      ),
  );
}
