import { evaluateCombination, range } from "@myriad/core";
import { type DataValue, distinctValues, formatValue } from "@myriad/data-words";
import { isGuess, isTerm, type Term } from "@myriad/register-automata/model";
import type { Thread, Transition } from "./automaton.js";

/** The code of a value, or `null` for an empty register and for an event without a value. */
export type Held = number | null;

/** The distance between the names of anonymous values. */
export const NOTCH = 2 ** -20;

export const isAnonymous = (value: Held): value is number =>
  value !== null && !Number.isInteger(value);

/**
 * Values as numbers. The known ones are 1, 2, 3, …, in rising order if there is one. Any other is a
 * fraction, whose whole part says between which known values it lies.
 */
export class Scale {
  readonly known: readonly DataValue[];
  private readonly codes: ReadonlyMap<string, number>;

  constructor(
    known: readonly DataValue[],
    readonly isOrdered: boolean,
  ) {
    this.known = distinctValues(known, isOrdered ? "order" : "equality");
    this.codes = new Map(this.known.map((value, at) => [formatValue(value), at + 1]));
  }

  codeOf(value: DataValue): number {
    return this.codes.get(formatValue(value))!;
  }

  /** One value for each way to relate to the `held` and the known ones. Under equality, one is new. */
  options(held: readonly Held[], known = range(this.known.length).map((at) => at + 1)): number[] {
    const old = [...new Set([...known, ...held.filter((value) => value !== null)])];
    if (!this.isOrdered) return [Math.max(0, ...held.filter(isAnonymous)) + NOTCH, ...old];
    const ends = [0, ...old.sort((a, b) => a - b), this.known.length + 1];
    return [...ends.slice(1).map((high, at) => (ends[at] + high) / 2), ...old];
  }

  /** The least names for the anonymous values, which no guard can tell from the given ones. */
  renaming(held: readonly Held[], isNameless = isAnonymous): Map<number, number> {
    const values = [...new Set(held.filter(isNameless))];
    if (this.isOrdered) values.sort((a, b) => a - b);
    const floor = (value: number): number => (this.isOrdered ? Math.floor(value) : 0);
    return new Map(values.map((value, at) => [value, floor(value) + (at + 1) * NOTCH]));
  }

  /** The registers after a step, for each choice of guesses that meets its guard. */
  outcomes(
    { guard, updates }: Transition,
    before: readonly Held[],
    values: readonly Held[],
    optionsBeside: (held: readonly Held[]) => readonly number[],
  ): (readonly Held[])[] {
    const read = (term: Term, after: readonly Held[]): Held => {
      if (term.kind === "literal") return this.codeOf(term.value);
      if (term.kind === "parameter") return values[term.index] ?? null;
      return (term.kind === "register" ? before : after)[term.index];
    };
    let candidates = [before];
    for (const update of updates) {
      const { register, value } = update;
      candidates = candidates.flatMap((after) =>
        isGuess(update)
          ? optionsBeside([...before, ...values, ...after]).map((one) => after.with(register, one))
          : [after.with(register, isTerm(value) ? read(value, before) : null)],
      );
    }
    return candidates.filter((after) =>
      evaluateCombination(guard, (atom) => {
        const [left, right] = [read(atom.left, after), read(atom.right, after)];
        if (left === null || right === null) return false;
        return atom.kind === "equal" ? left === right : left < right;
      }),
    );
  }
}

/** The registers with which a thread starts. Those that it never looks at are emptied. */
export function registersOf(
  { stores }: Thread,
  after: readonly Held[],
  datum: Held,
  live: ReadonlySet<number>,
): Held[] {
  return after.map((value, at) => (!live.has(at) ? null : stores && at === 0 ? datum : value));
}
