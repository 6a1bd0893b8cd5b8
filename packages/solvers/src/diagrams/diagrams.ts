import type { Meter } from "@myriad/core";

/** The leaves of Boolean functions: `~0` and `~1`. */
export const NO = -1;
export const YES = -2;

/** The variable of a leaf, which comes after all others. */
export const LEAF = 0x3fffffff;

const FIRST_CAPACITY = 128;

function hashOf(a: number, b: number, c: number): number {
  const hash = Math.imul(Math.imul(Math.imul(a, 0x01000193) + b, 0x2c1b3c6d) + c, 0x297a2d39);
  return hash ^ (hash >>> 15);
}

/**
 * A store of reduced, ordered decision diagrams with natural numbers at the leaves. A diagram is an
 * integer: `~n` for the leaf n, or else the index of a node. Equal functions are equal integers, and
 * lower variables are tested first. Nothing is ever freed, so give each large job a store of its own.
 */
export class Diagrams {
  /** Variable, low child and high child of each node. Children come before their parents. */
  nodes = new Int32Array(3 * FIRST_CAPACITY);
  size = 0;
  /** Open addressing, in the slots up to `mask`. An entry is a node's index plus one. */
  private unique = new Int32Array(2 * FIRST_CAPACITY);
  private mask = 2 * FIRST_CAPACITY - 1;
  /** Operands and result of recent calls of `choose`. A collision overwrites. */
  private cache: Int32Array | undefined;

  constructor(readonly meter: Meter) {}

  /** The children must test only later variables. */
  node(variable: number, low: number, high: number): number {
    if (low === high) return low;
    const nodes = this.nodes;
    const unique = this.unique;
    const mask = this.mask;
    let slot = hashOf(variable, low, high) & mask;
    for (let entry; (entry = unique[slot]) !== 0; slot = (slot + 1) & mask) {
      const at = 3 * entry - 3;
      if (nodes[at + 1] === low && nodes[at + 2] === high && nodes[at] === variable) {
        return entry - 1;
      }
    }
    const at = 3 * this.size;
    nodes[at] = variable;
    nodes[at + 1] = low;
    nodes[at + 2] = high;
    unique[slot] = ++this.size;
    if (2 * this.size > mask) this.grow();
    return this.size - 1;
  }

  /** Forgets all diagrams. It keeps the memory, since fresh pages cost more than most small jobs do. */
  clear(expected = 0): this {
    let capacity = 2 * FIRST_CAPACITY;
    while (capacity < 2 * expected && capacity < this.unique.length) capacity *= 2;
    this.unique.fill(0, 0, capacity);
    this.mask = capacity - 1;
    this.size = 0;
    if (this.cache !== undefined && this.cache.length > 4 * FIRST_CAPACITY) this.cache = undefined;
    this.cache?.fill(-1);
    return this;
  }

  /** The function that is true where a variable is. */
  variable(variable: number): number {
    return this.node(variable, NO, YES);
  }

  top(diagram: number): number {
    return diagram < 0 ? LEAF : this.nodes[3 * diagram];
  }

  /** The diagram with a variable false. It must test no earlier one. */
  low(diagram: number, variable = this.top(diagram)): number {
    return diagram >= 0 && this.nodes[3 * diagram] === variable
      ? this.nodes[3 * diagram + 1]
      : diagram;
  }

  high(diagram: number, variable = this.top(diagram)): number {
    return diagram >= 0 && this.nodes[3 * diagram] === variable
      ? this.nodes[3 * diagram + 2]
      : diagram;
  }

  /** If-then-else. The condition is Boolean; the branches may have any leaves. */
  choose(condition: number, then: number, otherwise: number): number {
    if (condition === YES || then === otherwise) return then;
    if (condition === NO) return otherwise;
    if (then === YES && otherwise === NO) return condition;
    const cache = (this.cache ??= new Int32Array(2 * (this.mask + 1)).fill(-1));
    const at = (4 * hashOf(condition, then, otherwise)) & (cache.length - 1);
    if (cache[at] === condition && cache[at + 1] === then && cache[at + 2] === otherwise) {
      return cache[at + 3];
    }
    this.meter.tick();
    const v = Math.min(this.top(condition), this.top(then), this.top(otherwise));
    const result = this.node(
      v,
      this.choose(this.low(condition, v), this.low(then, v), this.low(otherwise, v)),
      this.choose(this.high(condition, v), this.high(then, v), this.high(otherwise, v)),
    );
    cache[at] = condition;
    cache[at + 1] = then;
    cache[at + 2] = otherwise;
    return (cache[at + 3] = result);
  }

  not(operand: number): number {
    return this.choose(operand, NO, YES);
  }

  and(left: number, right: number): number {
    return this.choose(left, right, NO);
  }

  or(left: number, right: number): number {
    return this.choose(left, YES, right);
  }

  iff(left: number, right: number): number {
    return this.choose(left, right, this.not(right));
  }

  without(left: number, right: number): number {
    return this.choose(right, NO, left);
  }

  /** A function that evaluates diagrams from the leaves up, and visits each node once. */
  folder<Result>(
    leaf: (value: number) => Result,
    inner: (variable: number, low: Result, high: Result) => Result,
    nodes?: ArrayLike<number>,
  ): (diagram: number) => Result {
    const known = new Map<number, Result>();
    const visit = (diagram: number): Result => {
      if (diagram < 0) return leaf(~diagram);
      let result = known.get(diagram);
      if (result === undefined) {
        this.meter.tick();
        const from = nodes ?? this.nodes;
        const at = 3 * diagram;
        known.set(diagram, (result = inner(from[at], visit(from[at + 1]), visit(from[at + 2]))));
      }
      return result;
    };
    return visit;
  }

  /** A function that copies diagrams here from other nodes. `rename` must keep their order. */
  copier(
    nodes: ArrayLike<number>,
    rename = (variable: number) => variable,
  ): (diagram: number) => number {
    return this.folder<number>(
      (value) => ~value,
      (variable, low, high) => this.node(rename(variable), low, high),
      nodes,
    );
  }

  /** Puts a Boolean function in the place of a variable. */
  substitute(diagram: number, variable: number, replacement: number): number {
    return this.folder<number>(
      (value) => ~value,
      (tested, low, high) =>
        this.choose(tested === variable ? replacement : this.variable(tested), high, low),
    )(diagram);
  }

  exists(variable: number, operand: number): number {
    return this.folder<number>(
      (value) => ~value,
      (tested, low, high) =>
        tested === variable ? this.or(low, high) : this.node(tested, low, high),
    )(operand);
  }

  /** The variables that some diagrams test, in rising order. */
  support(diagrams: readonly number[]): number[] {
    const variables = new Set<number>();
    const visit = this.folder(
      () => true,
      (variable) => Boolean(variables.add(variable)),
    );
    for (const diagram of diagrams) visit(diagram);
    return [...variables].sort((a, b) => a - b);
  }

  private grow(): void {
    const capacity = (this.size < 1 << 16 ? 8 : 4) * this.size;
    if (capacity <= this.unique.length) this.unique.fill(0, 0, capacity);
    else {
      const old = this.nodes;
      this.nodes = new Int32Array(1.5 * capacity);
      this.nodes.set(old);
      this.unique = new Int32Array(capacity);
    }
    const { nodes, unique } = this;
    const mask = (this.mask = capacity - 1);
    for (let index = 0, at = 0; index < this.size; at += 3) {
      let slot = hashOf(nodes[at], nodes[at + 1], nodes[at + 2]) & mask;
      while (unique[slot] !== 0) slot = (slot + 1) & mask;
      unique[slot] = ++index;
    }
    this.cache = undefined;
  }
}
