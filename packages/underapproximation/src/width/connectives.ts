import { choices, type Meter } from "@myriad/core";
import type { Letter, Plan } from "./algebra.js";
import { type Automaton, type Marks, maximal, NO, Numbered, YES } from "./automaton.js";

/** The subset construction, which keeps only the weakest members of a set. */
class Subsets extends Numbered<readonly number[]> {
  constructor(
    private readonly inner: Automaton,
    meter: Meter,
  ) {
    super(meter);
  }

  leaves(letter: Letter, marks: Marks): readonly number[] {
    return [this.of(new Set(this.inner.leaves(letter, marks)))];
  }

  override readonly refuses: Automaton["refuses"] = (letter, marks) =>
    this.inner.refuses(letter, marks);

  protected combine(plan: Plan, left: readonly number[], right: readonly number[]): number {
    this.meter.tick(left.length * right.length);
    const found = new Set<number>();
    for (const one of left) for (const other of right) found.add(this.inner.join(plan, one, other));
    return this.of(found);
  }

  protected isFinal(states: readonly number[]): boolean {
    return states.some((state) => this.inner.accepts(state));
  }

  protected isBelow(stronger: readonly number[], weaker: readonly number[]): boolean {
    return stronger.every((one) => weaker.some((other) => this.inner.implies(one, other)));
  }

  private of(states: Set<number>): number {
    states.delete(NO);
    if (states.size === 0 || states.has(YES)) return states.size === 0 ? NO : YES;
    const sorted = [...states].sort((a, b) => a - b);
    return this.numberList(maximal(sorted, (low, high) => this.inner.implies(low, high)));
  }
}

export function determinised(automaton: Automaton, meter: Meter): Automaton {
  return automaton.isDeterministic ? automaton : new Subsets(automaton, meter);
}

export function complement(automaton: Automaton, meter: Meter): Automaton {
  const inner = determinised(automaton, meter);
  const flip = (state: number): number => (state <= YES ? YES - state : state);
  return {
    isDeterministic: true,
    leaves: (letter, marks) => inner.leaves(letter, marks).map(flip),
    refuses: () => false,
    join: (plan, left, right) => flip(inner.join(plan, flip(left), flip(right))),
    accepts: (state) => !inner.accepts(flip(state)),
    implies: (stronger, weaker) => inner.implies(flip(weaker), flip(stronger)),
  };
}

class Conjunction extends Numbered<readonly number[]> {
  override readonly isDeterministic: boolean;

  constructor(
    private readonly parts: readonly Automaton[],
    meter: Meter,
  ) {
    super(meter);
    this.isDeterministic = parts.every((part) => part.isDeterministic);
  }

  leaves(letter: Letter, marks: Marks): readonly number[] {
    const states: number[] = [];
    for (const tuple of choices(this.parts.map((part) => part.leaves(letter, marks)))) {
      this.meter.tick();
      states.push(this.of(tuple));
    }
    return this.isDeterministic ? states : states.filter((state) => state !== NO);
  }

  override readonly refuses: Automaton["refuses"] = (letter, marks) =>
    this.parts.some((part) => part.refuses(letter, marks));

  protected combine(plan: Plan, left: readonly number[], right: readonly number[]): number {
    const states: number[] = [];
    for (let at = 0; at < left.length; at++) {
      states.push(this.parts[at].join(plan, left[at], right[at]));
      if (states[at] === NO) return NO;
    }
    return this.of(states);
  }

  protected isFinal(states: readonly number[]): boolean {
    return this.parts.every((part, at) => part.accepts(states[at]));
  }

  protected isBelow(stronger: readonly number[], weaker: readonly number[]): boolean {
    return this.parts.every((part, at) => part.implies(stronger[at], weaker[at]));
  }

  private of(states: readonly number[]): number {
    if (states.includes(NO)) return NO;
    return states.every((state) => state === YES) ? YES : this.numberList(states);
  }
}

export function conjunction(parts: readonly Automaton[], meter: Meter): Automaton {
  return parts.length === 1 ? parts[0] : new Conjunction(parts, meter);
}

export interface Variable {
  readonly index: number;
  readonly isSet: boolean;
}

/** Guesses the marks of some variables. A state has the vertex variables placed so far, as bits. */
export class Guess extends Numbered<readonly [placed: number, inner: number]> {
  override readonly isDeterministic = false;
  private readonly all: number;

  /** @param variables At most 30 that are no sets. */
  constructor(
    private readonly variables: readonly Variable[],
    private readonly inner: Automaton,
    meter: Meter,
  ) {
    super(meter);
    this.all = 2 ** variables.filter(({ isSet }) => !isSet).length - 1;
  }

  leaves(letter: Letter, marks: Marks): readonly number[] {
    const { variables, inner } = this;
    const found = new Set<number>();
    const choose = (at: number, placed: number): void => {
      this.meter.tick();
      if (inner.refuses(letter, marks)) return;
      if (at === variables.length) {
        for (const state of inner.leaves(letter, marks)) found.add(this.of(placed, state));
        return;
      }
      const { index, isSet } = variables[at];
      for (const mark of [0, 1]) {
        marks[index] = mark;
        choose(at + 1, isSet ? placed : 2 * placed + mark);
      }
      marks[index] = -1;
    };
    choose(0, 0);
    found.delete(NO);
    return maximal(found, (low, high) => this.implies(low, high));
  }

  override readonly refuses: Automaton["refuses"] = (letter, marks) =>
    this.inner.refuses(letter, marks);

  protected combine(plan: Plan, left: readonly number[], right: readonly number[]): number {
    return left[0] & right[0]
      ? NO
      : this.of(left[0] | right[0], this.inner.join(plan, left[1], right[1]));
  }

  protected isFinal([placed, state]: readonly number[]): boolean {
    return placed === this.all && this.inner.accepts(state);
  }

  protected isBelow(stronger: readonly number[], weaker: readonly number[]): boolean {
    return stronger[0] === weaker[0] && this.inner.implies(stronger[1], weaker[1]);
  }

  private of(placed: number, state: number): number {
    const isSettled = state === NO || (state === YES && placed === this.all);
    return isSettled ? state : this.numberList([placed, state]);
  }
}
