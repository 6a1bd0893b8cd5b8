import { leq, OMEGA, plus } from "../analysis/vectors.js";
import type { Count, Vector } from "../model/net.js";

/** A marking with summaries that rule out most comparisons at a glance. */
export interface Measured {
  readonly vector: Vector;
  readonly omegas: number;
  readonly tokens: Count;
  /** One bit for each marked place, folded into 30. */
  readonly signature: number;
  readonly hash: number;
}

export function measure(vector: Vector): Measured {
  let [omegas, signature, hash] = [0, 0, 0];
  let tokens: Count = 0;
  for (let at = 0; at < vector.length; at += 2) {
    const place = vector[at] as number;
    const count = vector[at + 1];
    if (count === OMEGA) omegas++;
    else tokens = plus(tokens, count);
    signature |= 1 << (place % 30);
    const low = typeof count === "number" ? count : Number(BigInt.asUintN(30, count));
    hash = Math.imul(Math.imul(hash ^ place, 0x01000193) ^ low ^ (hash >>> 15), 0x85ebca6b);
  }
  return { vector, omegas, tokens, signature, hash: hash & 0x3fffffff };
}

/** Holds whenever the first is strictly below the second. */
export function isLighter(one: Measured, other: Measured): boolean {
  return one.omegas < other.omegas || (one.omegas === other.omegas && one.tokens < other.tokens);
}

export function isStrictlyBelow(one: Measured, other: Measured): boolean {
  return (
    (one.signature & ~other.signature) === 0 &&
    isLighter(one, other) &&
    leq(one.vector, other.vector)
  );
}

function isSame(one: Measured, other: Measured): boolean {
  return (
    one.vector.length === other.vector.length &&
    one.vector.every((entry, at) => entry === other.vector[at])
  );
}

/** A node of a search tree, linked to its nearest lighter ancestor so that the rest can be skipped. */
export interface Descendant<Node> {
  readonly marking: Measured;
  readonly parent: Node | undefined;
  readonly lighter: Node | undefined;
}

/** The nearest node from `start` upwards that is lighter than `marking`. */
export function nearestLighter<Node extends Descendant<Node>>(
  start: Node | undefined,
  marking: Measured,
): Node | undefined {
  let node = start;
  while (node !== undefined && !isLighter(node.marking, marking)) node = node.lighter;
  return node;
}

/** Markings by their hash. */
export class MarkingMap<Node extends { readonly marking: Measured }> {
  private readonly buckets = new Map<number, Node[]>();

  get(marking: Measured): Node | undefined {
    return this.buckets.get(marking.hash)?.find((node) => isSame(node.marking, marking));
  }

  add(node: Node): void {
    const bucket = this.buckets.get(node.marking.hash);
    if (bucket === undefined) this.buckets.set(node.marking.hash, [node]);
    else bucket.push(node);
  }
}
