import type { Meter } from "@myriad/core";
import type { Diagram, Step } from "../../model/evidence.js";
import { enabling } from "../../model/goals.js";
import type { Condition, Net, Vector } from "../../model/net.js";
import { compress } from "../../search/runs.js";
import type { Discovery } from "../problem.js";
import { Links, reversed, type Touch, touchesOf } from "./events.js";
import { EMPTY, Forest, UNIT } from "./forest.js";
import { inverse, ordersFor } from "./order.js";
import { Saturation } from "./saturation.js";
import { Selection, Weighing } from "./selection.js";

export const DIAGRAMS = "decision-diagram";

/** A diagram with more words of edges is not offered as a certificate. */
const LARGEST_CERTIFICATE = 200_000;

/** A level is a table by token count while it is saturated. */
const MAX_LEVEL_TOKENS = 1 << 22;

/** A place with far more tokens than the net starts with is most likely unbounded. */
function mostTokensIn({ places }: Net): number {
  return Math.min(
    MAX_LEVEL_TOKENS,
    places.reduce((sum, { least }) => sum + 32 * Number(least), 1024),
  );
}

type Ways = readonly (readonly [rule: number, touches: readonly Touch[]])[];

/** The reachable markings of a net that fits doubles, in one order of its places. */
class Space {
  readonly forest: Forest;
  readonly start: number;
  /** Set once saturation has ended. */
  reachable = EMPTY;
  private readonly links = new Links();
  readonly forward: Saturation;
  private readonly levelOf: readonly number[];
  private described: Diagram | null | undefined;

  constructor(
    private readonly net: Net,
    private readonly order: readonly number[],
    private readonly ways: Ways,
    meter: Meter,
  ) {
    this.forest = new Forest(meter);
    this.levelOf = inverse(order);
    this.forward = new Saturation(
      this.forest,
      order.length,
      ways,
      this.links,
      0,
      mostTokensIn(net),
    );
    this.start = this.only(order.map((place) => net.places[place].least as number));
  }

  count(meter: Meter): bigint {
    this.forest.meter = meter;
    const { edges, starts } = this.forest;
    const counts = new Map<number, bigint>();
    for (const node of this.forest.nodesOf(this.reachable)) {
      let count = node === UNIT ? 1n : 0n;
      for (let at = starts[node] + 1; at < starts[node + 1]; at += 2)
        count += counts.get(edges[at])!;
      counts.set(node, count);
    }
    return counts.get(this.reachable)!;
  }

  *maximum(sum: Vector, meter: Meter): Generator<void, number | undefined> {
    const weighing = new Weighing(this.forest, this.levelOf, sum);
    return yield* this.forest.patiently(
      meter,
      () => weighing.range(this.reachable, this.order.length - 1)[1],
    );
  }

  *decide(condition: Condition, meter: Meter): Generator<void, Discovery | undefined> {
    const found = yield* this.select(condition, this.reachable, meter);
    if (found === undefined) return undefined;
    if (found === EMPTY) return { method: DIAGRAMS, proof: (this.described ??= this.describe()) };
    yield;
    return { method: DIAGRAMS, steps: this.runTo(this.pick(found), meter) };
  }

  /**
   * A run after which some rule is dead, or `null` if the net is live. It is if each part of the state
   * space that cannot be left enables every rule.
   */
  *findDeadEnd(meter: Meter): Generator<void, { rule: number; steps: Step[] } | null | undefined> {
    const { forest, net } = this;
    const ways = this.ways.map(([rule, touches]) => [rule, touches.map(reversed)] as const);
    const backward = new Saturation(forest, this.order.length, ways, this.links, 1, Infinity);
    const wait = (operation: () => number): Generator<void, number | undefined> =>
      forest.patiently(meter, operation);
    for (let rest: number | undefined = this.reachable, from = this.start; rest !== undefined;) {
      const ahead = yield* wait(() => this.forward.closure(from));
      const beyond: number | undefined =
        ahead && (yield* wait(() => forest.difference(ahead, backward.closure(from, ahead))));
      if (ahead === undefined || beyond === undefined) return undefined;
      for (let rule = net.rules.length - 1; beyond === EMPTY && rule >= 0; rule--) {
        const enabled = yield* this.select(enabling(net.rules[rule]), ahead, meter);
        if (enabled === undefined) return undefined;
        if (enabled === EMPTY) return { rule, steps: this.runTo(this.pick(from), meter) };
      }
      const before: number = rest;
      if (beyond === EMPTY)
        rest = yield* wait(() =>
          forest.difference(before, backward.closure(ahead, this.reachable)),
        );
      if (rest === EMPTY) return null;
      if (rest !== undefined) from = this.only(this.pick(beyond || rest, true));
    }
    return undefined;
  }

  private select(
    condition: Condition,
    set: number,
    meter: Meter,
  ): Generator<void, number | undefined> {
    const selection = new Selection(this.forest, this.levelOf, this.links, condition);
    return this.forest.patiently(meter, () => selection.someOf(set));
  }

  private only(tokens: readonly number[]): number {
    const { forest } = this;
    return tokens.reduce((child, count) => {
      forest.push(count, child);
      return forest.make(forest.top - 2);
    }, UNIT);
  }

  /** A marking of a set, by level, that is greedily near to the initial one, or far from it. */
  private pick(set: number, isFar = false): number[] {
    const { edges, starts } = this.forest;
    let node = set;
    const picked = this.order.toReversed().map((place) => {
      const cost = (at: number): number =>
        (isFar ? -1 : 1) * Math.abs(edges[at] - (this.net.places[place].least as number));
      let best = starts[node];
      for (let at = best; at < starts[node + 1]; at += 2) if (cost(at) < cost(best)) best = at;
      node = edges[best + 1];
      return edges[best];
    });
    return picked.reverse();
  }

  private runTo(tokens: number[], meter: Meter): Step[] {
    this.forest.meter = meter;
    const rules = this.forward.explain(this.start, tokens);
    return compress(rules.reverse().map((rule) => ({ do: rule })));
  }

  private describe(): Diagram | null {
    const { edges, starts } = this.forest;
    const nodes = this.forest.nodesOf(this.reachable);
    if (
      nodes.reduce((words, node) => words + starts[node + 1] - starts[node], 0) >
      LARGEST_CERTIFICATE
    )
      return null;
    const numbers = new Map(nodes.map((node, at) => [node, at]));
    const edgesOf = (node: number): number[] =>
      Array.from(edges.subarray(starts[node], starts[node + 1]), (word, at) =>
        at % 2 ? numbers.get(word)! : word,
      );
    return { kind: "diagram", order: this.order, nodes: nodes.slice(1).map(edgesOf) };
  }
}

interface Rival {
  readonly order: readonly number[];
  readonly weight: number;
  work: number;
  space?: Space;
}

/** Saturates in several orders by turns, since none is good for every net. It can be taken up again. */
export class SpaceSearch {
  private rivals: Rival[] | undefined;
  private done: Space | undefined;

  constructor(private readonly net: Net) {}

  get isStarted(): boolean {
    return this.rivals !== undefined;
  }

  get isDone(): boolean {
    return this.done !== undefined;
  }

  *run(meter: Meter): Generator<void, Space | undefined> {
    if (this.net.places.some(({ least }) => least > MAX_LEVEL_TOKENS)) return undefined;
    this.rivals ??= this.lineUp(ordersFor(this.net, meter));
    const running = new Map<Space, Generator<void, number | undefined>>();
    while (this.rivals.length > 0) {
      yield;
      // Another question about the net may have finished the work during the pause.
      if (this.rivals.length === 0) break;
      const rival: Rival = this.rivals.reduce((least, other) =>
        other.work < least.work ? other : least,
      );
      const before = meter.work;
      const space = (rival.space ??= this.open(rival.order, meter));
      if (space === undefined) return undefined;
      if (!running.has(space))
        running.set(
          space,
          space.forest.patiently(meter, () => space.forward.closure(space.start)),
        );
      const { done, value } = running.get(space)!.next();
      rival.work += (1 + meter.work - before) / rival.weight;
      if (!done) continue;
      this.rivals = this.rivals.filter((other) => other !== rival && value === undefined);
      if (value !== undefined) (this.done = space).reachable = value;
    }
    return this.done;
  }

  private lineUp(orders: readonly (readonly number[])[]): Rival[] {
    const all = orders.slice(0, 3).flatMap((order) => [order, order.toReversed()]);
    return all.map((order, at) => ({ order, weight: at < 2 ? 2 : 1, work: 5000 * at }));
  }

  private open(order: readonly number[], meter: Meter): Space | undefined {
    const ways = touchesOf(this.net, inverse(order), meter);
    return ways && new Space(this.net, order, ways, meter);
  }
}

export function* decideByDiagram(
  search: SpaceSearch,
  condition: Condition,
  meter: Meter,
): Generator<void, Discovery | undefined> {
  const space = yield* search.run(meter);
  return space && (yield* space.decide(condition, meter));
}
