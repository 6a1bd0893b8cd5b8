import { getOrCreate } from "@myriad/core";
import { Gates, type Literal, TRUTH } from "../../model/gates.js";
import type { Condition, Vector } from "../../model/net.js";
import { type Link, type Links, Touches } from "./events.js";
import { EMPTY, type Forest, UNIT } from "./forest.js";

const [MEETING, MISSING] = [2, 3];

/** A sum of places, with the least and the most that it can be below each node. */
export class Weighing {
  private readonly factors: Float64Array;
  private readonly lowest: number;
  private readonly ranges = new Map<number, readonly [least: number, most: number]>();
  private readonly parts = new Map<string, number>();

  constructor(
    private readonly forest: Forest,
    levelOf: readonly number[],
    sum: Vector,
  ) {
    this.factors = new Float64Array(levelOf.length);
    for (let at = 0; at < sum.length; at += 2)
      this.factors[levelOf[sum[at] as number]] = sum[at + 1] as number;
    this.lowest =
      sum.length === 0 ? levelOf.length : this.factors.findIndex((factor) => factor !== 0);
  }

  range(node: number, level: number): readonly [least: number, most: number] {
    if (level < this.lowest) return [0, 0];
    const known = this.ranges.get(node);
    if (known !== undefined) return known;
    const { forest } = this;
    let [least, most] = [Infinity, -Infinity];
    for (let at = forest.starts[node]; at < forest.starts[node + 1]; at += 2) {
      const own = this.factors[level] * forest.edges[at];
      const below = this.range(forest.edges[at + 1], level - 1);
      least = Math.min(least, own + below[0]);
      most = Math.max(most, own + below[1]);
    }
    this.ranges.set(node, [least, most]);
    forest.spend(8 + forest.starts[node + 1] - forest.starts[node]);
    return [least, most];
  }

  /** The markings whose sum is at least a bound. */
  atLeast(node: number, level: number, bound: number): number {
    const [least, most] = this.range(node, level);
    if (least >= bound || most < bound) return least >= bound ? node : EMPTY;
    const key = `${node} ${bound}`;
    const known = this.parts.get(key);
    if (known !== undefined) return known;
    const { forest } = this;
    const base = forest.top;
    for (let at = forest.starts[node]; at < forest.starts[node + 1]; at += 2) {
      const tokens = forest.edges[at];
      forest.push(
        tokens,
        this.atLeast(forest.edges[at + 1], level - 1, bound - this.factors[level] * tokens),
      );
    }
    const part = forest.make(base);
    this.parts.set(key, part);
    forest.spend(24 + 4 * (forest.starts[node + 1] - forest.starts[node]));
    return part;
  }
}

/** Cuts sets down to the markings that meet a condition. */
export class Selection {
  private readonly gates = new Gates();
  private readonly weighings = new Map<string, Weighing>();
  private readonly boxes = new Map<number, Link | null>();
  private readonly results = new Map<string, number>();
  private readonly literal: Literal;

  constructor(
    private readonly forest: Forest,
    private readonly levelOf: readonly number[],
    private readonly links: Links,
    condition: Condition,
  ) {
    this.literal = this.gates.literalOf(condition);
  }

  /** A part of a set that meets the condition. It is empty only if every such part is. */
  someOf(set: number): number {
    return this.select(this.literal, set, true);
  }

  private select(literal: Literal, set: number, isAnyEnough: boolean): number {
    if (set === EMPTY || Math.abs(literal) === TRUTH) return literal > 0 ? set : EMPTY;
    const { forest } = this;
    const top = this.levelOf.length - 1;
    const box = getOrCreate(this.boxes, Math.abs(literal), () => this.boxOf(Math.abs(literal)));
    if (box !== null) return this.filter(literal > 0 ? MEETING : MISSING, box, set, top);
    return getOrCreate(this.results, `${literal} ${set} ${isAnyEnough}`, () => {
      const node = this.gates.nodes[Math.abs(literal)];
      if (node.kind === "atLeast") {
        const weighing = getOrCreate(
          this.weighings,
          `${node.sum}`,
          () => new Weighing(forest, this.levelOf, node.sum),
        );
        const part = weighing.atLeast(set, top, node.bound as number);
        return literal > 0 ? part : forest.difference(set, part);
      }
      const { operands } = node;
      if (literal > 0)
        return operands.reduce(
          (rest, operand, at) =>
            this.select(operand, rest, isAnyEnough && at === operands.length - 1),
          set,
        );
      let found = EMPTY;
      for (
        let at = 0;
        at < operands.length && found !== set && (found === EMPTY || !isAnyEnough);
        at++
      )
        found = forest.union(found, this.select(-operands[at], set, isAnyEnough));
      return found;
    });
  }

  /** A node as limits on single places, which take one pass together. */
  private boxOf(index: number): Link | null {
    const { nodes } = this.gates;
    const node = nodes[index];
    const touches = new Touches(this.levelOf);
    for (const literal of node.kind === "and" ? node.operands : [index]) {
      const atom = nodes[Math.abs(literal)];
      if (atom.kind === "and" || atom.sum.length > 2) return null;
      const bound = atom.bound as number;
      touches.limit(
        atom.sum[0] as number,
        literal > 0 ? bound : 0,
        literal > 0 ? Infinity : bound - 1,
      );
    }
    return this.links.chain(touches.all)!;
  }

  private filter(kind: number, link: Link | undefined, node: number, level: number): number {
    if (link === undefined || node === UNIT) return kind === MEETING ? node : EMPTY;
    const { forest } = this;
    const known = forest.recall(4 * link.id + kind, node, 0);
    if (known >= 0) return known;
    const [base, start, end] = [forest.top, forest.starts[node], forest.starts[node + 1]];
    const isHere = link.level === level;
    for (let at = start; at < end; at += 2) {
      const tokens = forest.edges[at];
      const child = forest.edges[at + 1];
      if (isHere && (tokens < link.low || tokens > link.high))
        forest.push(tokens, kind === MEETING ? EMPTY : child);
      else forest.push(tokens, this.filter(kind, isHere ? link.next : link, child, level - 1));
    }
    return forest.remember(4 * link.id + kind, node, 0, forest.make(base), end - start);
  }
}
