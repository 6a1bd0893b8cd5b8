import { grown, type Meter } from "@myriad/core";

/** The empty set, and the set that has the marking of no places. */
export const [EMPTY, UNIT] = [0, 1];

/** Nothing is ever freed, so a forest stops at this many words of edges, and its memo is cleared. */
const MAX_EDGES = 1 << 26;
const MAX_MEMO = 1 << 25;

/** Thrown once an operation has done its share. The memo lets the next try pick up from there. */
const PAUSE = new Error("paused");

/** Thrown when a diagram outgrows its limits. */
export const TOO_LARGE = new Error("too large");

const [UNION, DIFFERENCE] = [-1, -2];

/**
 * Sets of markings as decision diagrams with one level for each place, none of which is skipped. A
 * node lists token counts and children in turn, by rising count. Equal sets are one node.
 */
export class Forest {
  edges = new Int32Array(1 << 10);
  /** The edges of node n run from `starts[n]` to `starts[n + 1]`. */
  starts = new Int32Array(1 << 8);
  size = 2;
  /** Operations collect a node's edges here, above those of their callers. */
  stack = new Int32Array(1 << 8);
  top = 0;
  /** How many more results may be worked out before a pause. */
  fuel = Infinity;
  private unique = new Int32Array(1 << 10);
  private memo = new Int32Array(1 << 12);
  private memoised = 0;
  private unpaid = 0;

  constructor(public meter: Meter) {}

  push(tokens: number, child: number): void {
    if (child === EMPTY) return;
    if (this.top + 2 > this.stack.length) this.stack = grown(this.stack, this.top + 2);
    this.stack[this.top++] = tokens;
    this.stack[this.top++] = child;
  }

  /** The node with the edges from `base` on, which it takes off the stack. */
  make(base: number): number {
    const { stack, top, starts, unique } = this;
    if (top === base) return EMPTY;
    this.top = base;
    const mask = unique.length - 1;
    let slot = hashOf(stack, base, top) & mask;
    for (let node; (node = unique[slot]) !== 0; slot = (slot + 1) & mask) {
      if (starts[node + 1] - starts[node] !== top - base) continue;
      let [own, other] = [base, starts[node]];
      while (own < top && stack[own] === this.edges[other++]) own++;
      if (own === top) return node;
    }
    const start = starts[this.size];
    if (start > MAX_EDGES - (top - base)) throw TOO_LARGE;
    const edges = (this.edges = grown(this.edges, start + top - base));
    for (let at = base; at < top; at++) edges[start + at - base] = stack[at];
    this.starts = grown(starts, this.size + 2);
    this.starts[this.size + 1] = start + top - base;
    unique[slot] = this.size++;
    if (2 * this.size > unique.length) this.rehash();
    return this.size - 1;
  }

  child(node: number, tokens: number): number {
    const { edges } = this;
    let low = this.starts[node] >> 1;
    for (let high = this.starts[node + 1] >> 1; low < high;) {
      const middle = (low + high) >> 1;
      if (edges[2 * middle] === tokens) return edges[2 * middle + 1];
      if (edges[2 * middle] < tokens) low = middle + 1;
      else high = middle;
    }
    return EMPTY;
  }

  /** A remembered result, or -1. An operation is never 0. */
  recall(operation: number, left: number, right: number): number {
    const { memo } = this;
    const slot = this.slotOf(operation, left, right);
    return memo[slot] === 0 ? -1 : memo[slot + 3];
  }

  /** @param width How many words of edges the operation went through. */
  remember(operation: number, left: number, right: number, result: number, width: number): number {
    if (6 * ++this.memoised > this.memo.length) this.growMemo();
    this.store(operation, left, right, result);
    this.spend(4 + (width >> 1));
    return result;
  }

  /** Accounts for a result that has been stored, and may pause. */
  spend(work: number): void {
    this.charge(work);
    if ((this.fuel -= work) < 0) throw PAUSE;
  }

  /** Accounts for work that would be done again after a pause. */
  charge(work: number): void {
    if ((this.unpaid += work) < 1024) return;
    this.meter.tick(this.unpaid >> 4);
    this.unpaid = 0;
  }

  union(one: number, other: number): number {
    if (one === other || other === EMPTY) return one;
    if (one === EMPTY) return other;
    return one < other ? this.combine(UNION, one, other) : this.combine(UNION, other, one);
  }

  difference(one: number, other: number): number {
    if (one === other || one === EMPTY) return EMPTY;
    return other === EMPTY ? one : this.combine(DIFFERENCE, one, other);
  }

  /** The nodes of a set, each after its children. */
  nodesOf(root: number): number[] {
    const seen = new Set([root]);
    for (const node of seen)
      for (let at = this.starts[node] + 1; at < this.starts[node + 1]; at += 2)
        seen.add(this.edges[at]);
    this.meter.tick(seen.size >> 1);
    return [...seen].reverse();
  }

  /** Runs an operation in slices, between which others may take their turn. */
  *patiently<Result>(meter: Meter, operation: () => Result): Generator<void, Result | undefined> {
    for (let slice = 30_000; ; slice = Math.min(1.5 * slice, 1_000_000)) {
      [this.meter, this.fuel, this.top] = [meter, slice, 0];
      try {
        return operation();
      } catch (error) {
        if (
          error === TOO_LARGE ||
          (error instanceof RangeError && /call stack/.test(error.message))
        )
          return undefined;
        if (error !== PAUSE) throw error;
      } finally {
        this.fuel = Infinity;
      }
      yield;
    }
  }

  private combine(operation: number, left: number, right: number): number {
    const known = this.recall(operation, left, right);
    if (known >= 0) return known;
    const { starts, top: base } = this;
    let [i, j] = [starts[left], starts[right]];
    const [leftEnd, rightEnd] = [starts[left + 1], starts[right + 1]];
    const width = leftEnd - i + rightEnd - j;
    while (i < leftEnd || j < rightEnd) {
      const { edges } = this;
      const tokens = j === rightEnd || (i < leftEnd && edges[i] < edges[j]) ? edges[i] : edges[j];
      const one = i < leftEnd && edges[i] === tokens ? edges[(i += 2) - 1] : EMPTY;
      const other = j < rightEnd && edges[j] === tokens ? edges[(j += 2) - 1] : EMPTY;
      this.push(tokens, operation === UNION ? this.union(one, other) : this.difference(one, other));
    }
    return this.remember(operation, left, right, this.make(base), width);
  }

  private slotOf(operation: number, left: number, right: number): number {
    const { memo } = this;
    const mask = memo.length - 4;
    const hash =
      Math.imul(left, 0x9e3779b1) + Math.imul(right, 0x85ebca6b) + Math.imul(operation, 0xc2b2ae35);
    let slot = ((hash ^ (hash >>> 14)) << 2) & mask;
    while (
      memo[slot] !== 0 &&
      (memo[slot + 1] !== left || memo[slot + 2] !== right || memo[slot] !== operation)
    )
      slot = (slot + 4) & mask;
    return slot;
  }

  private store(operation: number, left: number, right: number, result: number): void {
    const { memo } = this;
    const slot = this.slotOf(operation, left, right);
    memo[slot] = operation;
    memo[slot + 1] = left;
    memo[slot + 2] = right;
    memo[slot + 3] = result;
  }

  private growMemo(): void {
    const old = this.memo;
    if (old.length >= MAX_MEMO) {
      old.fill(0);
      this.memoised = 0;
      return;
    }
    this.memo = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 4)
      if (old[at] !== 0) this.store(old[at], old[at + 1], old[at + 2], old[at + 3]);
  }

  private rehash(): void {
    const unique = (this.unique = new Int32Array(2 * this.unique.length));
    for (let node = 2; node < this.size; node++) {
      let slot = hashOf(this.edges, this.starts[node], this.starts[node + 1]) & (unique.length - 1);
      while (unique[slot] !== 0) slot = (slot + 1) & (unique.length - 1);
      unique[slot] = node;
    }
  }
}

function hashOf(words: Int32Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++)
    hash = Math.imul((hash ^ (hash >>> 13)) + words[at] + 1, 0x9e3779b1);
  return hash ^ (hash >>> 15);
}
