import type { Counts } from "../model/evidence.js";
import { type Count, type Rule, toCount, type Vector } from "../model/net.js";

/** "Any number of tokens". It compares rightly with both kinds of count, and no sum produces it. */
export const OMEGA = Infinity;

/** Exact: it moves to `bigint` before a number could lose a digit. */
export function plus(a: Count, b: Count): Count {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (sum <= Number.MAX_SAFE_INTEGER && sum >= -Number.MAX_SAFE_INTEGER) return sum;
  }
  return a === OMEGA || b === OMEGA ? OMEGA : toCount(BigInt(a) + BigInt(b));
}

export function times(a: Count, b: Count): Count {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a * b))
    return a * b + 0;
  return a === OMEGA || b === OMEGA ? OMEGA : toCount(BigInt(a) * BigInt(b));
}

export function divideUp(dividend: Count, divisor: Count): Count {
  return toCount((BigInt(dividend) + BigInt(divisor) - 1n) / BigInt(divisor));
}

export function countAt(vector: Vector, place: number): Count {
  for (let at = 0; at < vector.length && vector[at] <= place; at += 2) {
    if (vector[at] === place) return vector[at + 1];
  }
  return 0;
}

export function forEachEntry(vector: Vector, visit: (place: number, count: Count) => void): void {
  for (let at = 0; at < vector.length; at += 2) visit(vector[at] as number, vector[at + 1]);
}

export function filterEntries(
  vector: Vector,
  keep: (place: number, count: Count) => unknown,
): Vector {
  const kept: Count[] = [];
  for (let at = 0; at < vector.length; at += 2) {
    if (keep(vector[at] as number, vector[at + 1])) kept.push(vector[at], vector[at + 1]);
  }
  return kept.length === vector.length ? vector : kept;
}

/** Combines the counts of each place that either vector has. */
export function merge(
  left: Vector,
  right: Vector,
  combine: (left: Count, right: Count) => Count,
): Vector {
  const result: Count[] = [];
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    const place =
      j === right.length || (i < left.length && left[i] < right[j]) ? left[i] : right[j];
    const one = i < left.length && left[i] === place ? left[(i += 2) - 1] : 0;
    const other = j < right.length && right[j] === place ? right[(j += 2) - 1] : 0;
    const count = combine(one, other);
    if (count !== 0) result.push(place, count);
  }
  return result;
}

export const larger = (a: Count, b: Count): Count => (a > b ? a : b);
const shortfall = (a: Count, b: Count): Count => (a > b ? plus(a, -b) : 0);

export const add = (left: Vector, right: Vector): Vector => merge(left, right, plus);
export const maximum = (left: Vector, right: Vector): Vector => merge(left, right, larger);
export const scale = (vector: Vector, factor: Count): Vector =>
  merge(vector, [], (count) => times(count, factor));

/** `left - right`, without going below zero. */
export const monus = (left: Vector, right: Vector): Vector => merge(left, right, shortfall);

/** For vectors without negative counts. */
export function leq(smaller: Vector, bigger: Vector): boolean {
  let j = 0;
  for (let i = 0; i < smaller.length; i += 2) {
    while (j < bigger.length && bigger[j] < smaller[i]) j += 2;
    if (j === bigger.length || bigger[j] !== smaller[i] || bigger[j + 1] < smaller[i + 1])
      return false;
  }
  return true;
}

export function innerProduct(sum: Vector, vector: Vector): Count {
  let total: Count = 0;
  forEachEntry(
    sum,
    (place, factor) => (total = plus(total, times(factor, countAt(vector, place)))),
  );
  return total;
}

export function toCounts(vector: Vector): Counts {
  const counts: [number, string][] = [];
  forEachEntry(vector, (place, count) =>
    counts.push([place, count === OMEGA ? "any" : `${count}`]),
  );
  return counts;
}

/** The marking after an enabled rule. Places may be `OMEGA`. */
export function afterRule(
  vector: Vector,
  { delta, assignments }: Pick<Rule, "delta" | "assignments">,
): Vector {
  if (assignments === undefined) return add(vector, delta);
  const results: Count[] = [];
  for (const { place, sum, constant } of assignments.toSorted((a, b) => a.place - b.place))
    results.push(place, plus(innerProduct(sum, vector), constant));
  const kept = filterEntries(vector, (place) =>
    assignments.every((assignment) => assignment.place !== place),
  );
  return add(add(kept, delta), results);
}
