import type { Action } from "../model/machine.js";

/**
 * A graph is built from single vertices by joining two pieces at a time. A piece shows its
 * surroundings only its numbered *ends*, at which edges can still be attached.
 */
export interface Outline {
  readonly id: number;
  readonly size: number;
}

/** A piece with one vertex. An end that it does not have is -1. */
export interface Letter<Shape extends Outline = Outline> {
  readonly outline: Shape;
  readonly action: Action;
  /** The ends towards the events before and after it on its line, and towards its partner. */
  readonly before: number;
  readonly after: number;
  readonly partner: number;
}

/** One way to join two outlines. It numbers the ends of the right piece after those of the left. */
export interface Plan<Shape extends Outline = Outline> {
  readonly id: number;
  readonly left: Shape;
  readonly right: Shape;
  readonly result: Shape;
  /** All the edges between the two pieces. */
  readonly links: readonly (readonly [from: number, to: number])[];
  /** For each end, which of the result's it becomes, or -1. */
  readonly kept: readonly number[];
  /** Ends of one line between which something is still missing. */
  readonly holes: readonly (readonly [from: number, to: number])[];
}

export interface Algebra<Shape extends Outline = Outline> {
  readonly letters: readonly Letter<Shape>[];
  /** Every join of two pieces is among the plans for them in either order. */
  plans(left: Shape, right: Shape): readonly Plan<Shape>[];
}

/** The ends of a set, as bits, after a join. */
export function keptOf({ kept }: Plan, ends: bigint): bigint {
  let result = 0n;
  for (let at = 0, rest = ends; rest > 0n; at++, rest >>= 1n)
    if (rest & 1n && kept[at] >= 0) result |= 1n << BigInt(kept[at]);
  return result;
}

export function bit(at: number): bigint {
  return at < 0 ? 0n : 1n << BigInt(at);
}

export const isSubset = (small: bigint, large: bigint): boolean => (small & large) === small;
