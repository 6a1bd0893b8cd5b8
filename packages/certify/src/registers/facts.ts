import type { Meter } from "@myriad/core";

/** A set of the three ways in which two values can compare. */
export const BELOW = 1;
export const SAME = 2;
export const ABOVE = 4;
export const APART = BELOW | ABOVE;
export const ANYHOW = BELOW | SAME | ABOVE;

/** The first value compares with the second in one of the given ways. */
export type Fact = readonly [left: number, ways: number, right: number];

const converse = (ways: number): number => (ways & SAME) | ((ways & 1) << 2) | ((ways & 4) >> 2);

/** How x can compare with z, given x with y and y with z. */
function chain(first: number, second: number): number {
  if (first === SAME) return second;
  if (second === SAME) return first;
  return first === second && (first === BELOW || first === ABOVE) ? first : ANYHOW;
}

/** What is known about some numbered values. Immutable, and only ever draws valid conclusions. */
export class Facts {
  private constructor(
    readonly size: number,
    private readonly table: Uint8Array,
    /** For each value, bit i says that it is in the history of thread i. */
    private readonly seen: readonly number[],
  ) {}

  /** @param ways Asked once for each pair, with the larger number first. */
  static of(
    size: number,
    ways: (left: number, right: number) => number,
    seen: readonly number[],
  ): Facts {
    const table = new Uint8Array(size * size).fill(SAME);
    for (let left = 0; left < size; left++) {
      for (let right = 0; right < left; right++) {
        const given = (table[left * size + right] = ways(left, right));
        table[right * size + left] = converse(given);
      }
    }
    return new Facts(size, table, seen);
  }

  ways(left: number, right: number): number {
    return this.table[left * this.size + right];
  }

  entails(left: number, ways: number, right: number): boolean {
    return (this.ways(left, right) & ~ways) === 0;
  }

  /** With `count` further values, about which nothing is known. */
  extend(count: number): Facts {
    if (count === 0) return this;
    const ways = (left: number, right: number): number =>
      left < this.size ? this.ways(left, right) : ANYHOW;
    return Facts.of(this.size + count, ways, this.seen);
  }

  /** With one more fact, or `undefined` if that is contradictory. */
  assume(left: number, ways: number, right: number): Facts | undefined {
    if (this.entails(left, ways, right)) return this;
    const narrowed = this.ways(left, right) & ways;
    if (narrowed === 0) return undefined;
    const { size } = this;
    const table = this.table.slice();
    for (let from = 0; from < size; from++) {
      const first = this.ways(from, left);
      for (let to = 0; first !== ANYHOW && to < size; to++) {
        const second = this.ways(right, to);
        const implied = chain(chain(first, narrowed), second);
        table[from * size + to] &= implied;
        table[to * size + from] &= converse(implied);
      }
    }
    return new Facts(size, table, this.seen);
  }

  /** The cases that settle a fact, one way or the other. */
  *split([left, ways, right]: Fact): Generator<Facts> {
    for (const option of ways === SAME || ways === APART ? [SAME, APART] : [BELOW, SAME, ABOVE]) {
      const next = this.assume(left, option, right);
      if (next !== undefined) yield next;
    }
  }

  historiesOf(value: number): number {
    return this.seen.reduce(
      (all, bits, other) => (this.ways(value, other) === SAME ? all | bits : all),
      0,
    );
  }

  markSeen(values: readonly number[], bits: number): Facts {
    if (bits === 0) return this;
    const seen = [...this.seen];
    for (const value of values) seen[value] |= bits;
    return new Facts(this.size, this.table, seen);
  }

  /** Whether `test` passes cases that together hold all that the facts allow and no part does. */
  everyCaseOutside(
    parts: readonly (readonly Fact[])[],
    meter: Meter,
    test: (facts: Facts) => boolean,
  ): boolean {
    meter.tick(1 + parts.length);
    const possible = parts.filter((part) => part.every(([a, ways, b]) => this.ways(a, b) & ways));
    if (possible.length === 0) return test(this);
    const open = possible.map((part) => part.find((fact) => !this.entails(...fact)));
    if (open.includes(undefined)) return true;
    return [...this.split(open[0]!)].every((next) => next.everyCaseOutside(possible, meter, test));
  }
}
