import { BudgetExhausted, type Meter } from "@myriad/core";
import type { EventType } from "@myriad/register-automata/model";

/** Counters, each with a number. */
export type Amounts = readonly (readonly [counter: number, amount: number])[];

export interface GainyTest {
  /** What must be there. A counter that has less simply gains the rest. */
  readonly needs?: Amounts;
  /** Sums with positive factors that must not exceed a number. */
  readonly limits?: readonly { readonly sum: Amounts; readonly most: number }[];
}

/** All parts of a step read the counters from before it. A step with `moves` has no other effect. */
export interface GainyStep extends GainyTest {
  readonly from: number;
  readonly to: number;
  /** `null` for a silent step. */
  readonly event: number | null;
  /** `needs` includes all that these take. */
  readonly changes?: Amounts;
  readonly assignments?: readonly {
    readonly counter: number;
    readonly sum: Amounts;
    readonly constant: number;
  }[];
  /** Each unit of the counter goes to one of the targets. */
  readonly moves?: readonly { readonly counter: number; readonly targets: readonly number[] }[];
}

/** A counter automaton whose counters may grow at any time. It ignores the values of events. */
export interface GainyAutomaton {
  readonly events: readonly EventType[];
  readonly locations: readonly string[];
  readonly counters: readonly { readonly name: string; readonly initial: number }[];
  readonly initial: readonly number[];
  readonly transitions: readonly GainyStep[];
  /** On an infinite word, a run has to meet one of these between infinitely many pairs of events. */
  readonly final: readonly (GainyTest & { readonly location: number })[];
}

/** A step of one automaton, whose counters begin at `offset` among those of all. */
export type Counting = readonly [offset: number, step: Omit<GainyStep, "from" | "to" | "event">];

/** All ways to hand out units to so many takers. `Infinity` goes to one of them as a whole. */
export function* shares(units: number, takers: number): Generator<number[]> {
  if (takers <= 1) {
    if (takers === 1 || units === 0) yield takers === 1 ? [units] : [];
    return;
  }
  if (units === Infinity) yield [units, ...Array<number>(takers - 1).fill(0)];
  for (let own = units === Infinity ? 0 : units; own >= 0; own--)
    for (const rest of shares(units - own, takers - 1)) yield [own, ...rest];
}

/** The least counters after a step. Gaining more than the step needs never helps. */
export function countsAfter(
  counts: readonly number[],
  [offset, { needs = [], limits = [], changes = [], assignments = [], moves = [] }]: Counting,
  meter: Meter,
): number[][] {
  const before = [...counts];
  for (const [at, least] of needs) before[offset + at] = Math.max(before[offset + at], least);
  const total = (sum: Amounts): number =>
    sum.reduce((all, [at, factor]) => all + factor * before[offset + at], 0);
  if (limits.some(({ sum, most }) => total(sum) > most)) return [];
  const after = [...before];
  for (const [at, change] of changes) after[offset + at] += change;
  for (const { counter, sum, constant } of assignments)
    after[offset + counter] = total(sum) + constant;
  if (after.some((count) => count !== Infinity && !Number.isSafeInteger(count)))
    throw new BudgetExhausted("memory", "a gainy counter grew beyond 2^53");
  for (const { counter } of moves) after[offset + counter] = 0;
  let results = [after];
  for (const { counter, targets } of moves) {
    if (before[offset + counter] === 0) continue;
    const next = new Map<string, number[]>();
    for (const share of shares(before[offset + counter], targets.length)) {
      for (const result of results) {
        meter.tick(1 + (result.length >> 3));
        const sum = [...result];
        targets.forEach((at, taker) => (sum[offset + at] += share[taker]));
        next.set(sum.join(), sum);
      }
    }
    results = [...next.values()];
  }
  return results;
}
