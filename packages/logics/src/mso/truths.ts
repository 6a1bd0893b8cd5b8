import type { Meter } from "@myriad/core";

/** 0 is false, 1 is true, and any other number is a function of the members of sets. */
export type Truth = number;

/**
 * The plainest binary decision diagrams, so that a quantifier over the sets of a long word need not
 * try each. They share nothing with the compiler whose witnesses they confirm.
 */
export class Truths {
  private readonly nodes: (readonly [bit: number, low: Truth, high: Truth])[] = [
    [Infinity, 0, 0],
    [Infinity, 1, 1],
  ];
  private readonly known = new Map<string, Truth>();

  constructor(private readonly meter: Meter) {}

  bit(bit: number): Truth {
    return this.node(bit, 0, 1);
  }

  choose(test: Truth, then: Truth, otherwise: Truth): Truth {
    if (test === 1 || then === otherwise) return then;
    if (test === 0) return otherwise;
    if (then === 1 && otherwise === 0) return test;
    const key = `${test}?${then}:${otherwise}`;
    let result = this.known.get(key);
    if (result === undefined) {
      this.meter.tick(4);
      const parts = [test, then, otherwise];
      const bit = Math.min(...parts.map((part) => this.nodes[part][0]));
      const [low, high] = [1, 2].map((side) => {
        const [a, b, c] = parts.map((part) =>
          this.nodes[part][0] === bit ? this.nodes[part][side] : part,
        );
        return this.choose(a, b, c);
      });
      this.known.set(key, (result = this.node(bit, low, high)));
    }
    return result;
  }

  exists(isBound: (bit: number) => boolean, truth: Truth, done = new Map<Truth, Truth>()): Truth {
    if (truth < 2) return truth;
    let result = done.get(truth);
    if (result === undefined) {
      this.meter.tick();
      const [bit, ...sides] = this.nodes[truth];
      const [low, high] = sides.map((side) => this.exists(isBound, side, done));
      done.set(
        truth,
        (result = isBound(bit) ? this.choose(low, 1, high) : this.node(bit, low, high)),
      );
    }
    return result;
  }

  private node(bit: number, low: Truth, high: Truth): Truth {
    if (low === high) return low;
    const key = `${bit} ${low} ${high}`;
    if (!this.known.has(key)) this.known.set(key, this.nodes.push([bit, low, high]) - 1);
    return this.known.get(key)!;
  }
}
