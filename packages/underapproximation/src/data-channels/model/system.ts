import { atomsOf, type Combination } from "@myriad/core";
import type { Bounds, ChannelSystem, Condition } from "@myriad/counter-systems/channels/model";
import { type DataValue, distinctValues } from "@myriad/data-words";
import type { Comparison, Term, Update } from "@myriad/register-automata/model";

/** Only `equal` may be used. An empty register equals nothing. */
export type Test = Combination<Comparison>;

/** What a transition does with data values. Its parameters are those it receives, then those of its event. */
export interface DataStep {
  /** For each receive, how many values it takes: all that the message has, or none. */
  readonly taken: readonly number[];
  /** How many values its event has. Each may be any. */
  readonly arity: number;
  readonly test: Test;
  readonly updates: readonly Update[];
  /** For each send, the values that go with its plain message. */
  readonly given: readonly (readonly Term[])[];
}

/** A channel system with registers, whose messages carry data values. Plain data. */
export interface DataSystem {
  readonly plain: ChannelSystem;
  readonly registers: readonly string[];
  /** Taken once, while all registers are empty. */
  readonly start: Pick<DataStep, "test" | "updates">;
  /** One for each transition. */
  readonly steps: readonly DataStep[];
}

export type Target = Combination<Exclude<Condition, { kind: "not" | "and" | "or" }> | Comparison>;

/** That no run reaches a condition. */
export interface Claim {
  readonly kind: "never";
  readonly system: DataSystem;
  readonly condition: Target;
  /** Phases are for systems whose channels are all lossy. */
  readonly within?: Bounds;
}

/** The step before the first transition. */
export const START = -1;

export function stepOf({ start, steps }: DataSystem, transition: number): DataStep {
  return transition === START ? { taken: [], arity: 0, given: [], ...start } : steps[transition];
}

export function comparisonsIn(condition: Target): Comparison[] {
  return atomsOf(condition).filter((atom) => "left" in atom);
}

/** The literals of the system, and then those that only the condition has. */
export function literalsOf({ system, condition }: Claim): [own: DataValue[], all: DataValue[]] {
  const sides = (test: Target): Term[] =>
    comparisonsIn(test).flatMap(({ left, right }) => [left, right]);
  const among = (terms: readonly Update["value"][]): DataValue[] =>
    terms.flatMap((term) => (term.kind === "literal" ? [term.value] : []));
  const own = [stepOf(system, START), ...system.steps].flatMap(({ test, updates, given }) =>
    among([...sides(test), ...updates.map(({ value }) => value), ...given.flat()]),
  );
  return [
    distinctValues(own, "equality"),
    distinctValues([...own, ...among(sides(condition))], "equality"),
  ];
}

function usesFresh({ start, steps }: DataSystem): boolean {
  return [start, ...steps].some(({ updates }) =>
    updates.some(({ value }) => value.kind === "fresh"),
  );
}

export type Method = "data-phases" | "data-independence" | "data-buffers" | "data-channel-search";

/** What keeps the sets of a phase from being exact, if anything does. */
export function obstacleIn(system: DataSystem): string | undefined {
  const reliable = system.plain.channels.find(({ lossy }) => !lossy);
  if (reliable !== undefined) return `\`${reliable.name}\` is a reliable queue`;
  if (usesFresh(system)) return "the system draws `fresh` values";
  const isWide = system.steps.some(({ given }) => given.some(({ length }) => length > 1));
  return isWide ? "a message carries several data values" : undefined;
}

export function methodFor({ system, condition, within = {} }: Claim): Method {
  const compares = [system.start, ...system.steps].some(
    ({ test }) => comparisonsIn(test).length > 0,
  );
  const isAsked = comparisonsIn(condition).length > 0;
  if (!compares && !isAsked) return "data-independence";
  if (within.buffers !== undefined) return "data-buffers";
  if (within.phases !== undefined && !obstacleIn(system)) return "data-phases";
  return compares || usesFresh(system) ? "data-channel-search" : "data-independence";
}
