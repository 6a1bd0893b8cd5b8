import { type Meter, PriorityQueue } from "@myriad/core";
import type { Move, Reduction } from "../analysis/reduction.js";
import {
  afterRule,
  countAt,
  forEachEntry,
  merge,
  OMEGA,
  plus,
  scale,
} from "../analysis/vectors.js";
import { type Count, toCount, type Vector } from "../model/net.js";
import { EnabledIndex } from "./enabled.js";
import {
  type Descendant,
  isLighter,
  isStrictlyBelow,
  MarkingMap,
  measure,
  type Measured,
  nearestLighter,
} from "./measured.js";

export interface Limit extends Descendant<Limit> {
  readonly move?: Move;
  readonly times: Count;
  /** The loops that were pumped on arrival, in order, each with the marking before its pumping. */
  readonly pumps: readonly { readonly ancestor: Limit; readonly before: Vector }[];
  isCovered: boolean;
}

/** A rule that can fire this often in a row is also tried as one step. */
const LONG_REPEAT = 64;

const NO_PUMPS: Limit["pumps"] = [];

/** How often a move that is enabled can fire in a row, or 1 if that has no end. */
function longestRepeat({ needs, delta }: Move, vector: Vector): Count {
  let most: Count = OMEGA;
  for (let at = 0; at < delta.length && most >= LONG_REPEAT; at += 2) {
    const tokens = delta[at + 1] < 0 ? countAt(vector, delta[at] as number) : OMEGA;
    if (tokens === OMEGA) continue;
    if (tokens < LONG_REPEAT) return 1;
    const spare = BigInt(plus(tokens, -countAt(needs, delta[at] as number)));
    const rounds = toCount(spare / -BigInt(delta[at + 1]) + 1n);
    if (rounds < most) most = rounds;
  }
  return most === OMEGA ? 1 : most;
}

/**
 * Karp and Miller's search. It is exact on a plain net, and covers too much on any other. A covered node is skipped but stays an ancestor, since
 * deleting its subtree would lose markings.
 */
export class ForwardSearch {
  readonly nodes: Limit[] = [];
  private readonly enabled: EnabledIndex<Move>;
  private readonly queue = new PriorityQueue<Limit>();
  private readonly known = new MarkingMap<Limit>();
  private readonly byPlace: Limit[][];
  private readonly uncovered: Limit[] = [];
  private heaviest: Measured;
  private lightest: Measured;

  constructor(
    reduction: Reduction,
    moves: readonly Move[],
    private readonly meter: Meter,
  ) {
    this.enabled = new EnabledIndex(reduction.top.length, moves);
    this.byPlace = reduction.top.map(() => []);
    const marking = (this.heaviest = this.lightest = measure(reduction.initial));
    this.store({
      marking,
      parent: undefined,
      lighter: undefined,
      move: undefined,
      times: 1,
      pumps: NO_PUMPS,
      isCovered: false,
    });
  }

  /** Runs until a node is a goal, or to the end, and pauses after each node. */
  *run(isGoal: (vector: Vector) => boolean): Generator<void, Limit | undefined> {
    const { queue, meter } = this;
    const status = (): string => `${this.nodes.length} markings`;
    if (isGoal(this.nodes[0].marking.vector)) return this.nodes[0];
    for (let parent = queue.pop(); parent !== undefined; parent = queue.pop()) {
      meter.status = status;
      parent.isCovered ||= this.isStrictlyCovered(parent.marking);
      if (parent.isCovered) continue;
      const { vector } = parent.marking;
      for (const move of this.enabled.at(vector)) {
        const repeat = move.source.rule.assignments ? 1 : longestRepeat(move, vector);
        for (const times of repeat < LONG_REPEAT ? [1] : [repeat, 1]) {
          const child = this.follow(parent, move, times);
          if (child !== undefined && isGoal(child.marking.vector)) return child;
        }
        // A child that covers its parent will make all the remaining moves itself.
        if (parent.isCovered) break;
      }
      yield;
    }
    return undefined;
  }

  /** After a full run: the minimal coverability set. */
  maximal(): Limit[] {
    return this.nodes.filter((node) => !node.isCovered && !this.isStrictlyCovered(node.marking));
  }

  private follow(parent: Limit, move: Move, times: Count): Limit | undefined {
    this.meter.tick(2 + (parent.marking.vector.length >> 3));
    const delta = times === 1 ? move.delta : scale(move.delta, times);
    const { assignments } = move.source.rule;
    let marking = measure(afterRule(parent.marking.vector, { delta, assignments }));
    if (this.known.get(marking) !== undefined || this.isStrictlyCovered(marking)) return undefined;
    let pumps = NO_PUMPS;
    for (
      let ancestor = nearestLighter(parent, marking);
      ancestor;
      ancestor = nearestLighter(ancestor.parent, marking)
    ) {
      this.meter.tick(0.2 + (marking.vector.length >> 6));
      if (!isStrictlyBelow(ancestor.marking, marking)) continue;
      const before = marking.vector;
      const pumped = measure(
        merge(before, ancestor.marking.vector, (now, then) => (now > then ? OMEGA : now)),
      );
      if (pumped.omegas === marking.omegas) continue;
      pumps = [...pumps, { ancestor, before }];
      marking = pumped;
    }
    const node = {
      marking,
      parent,
      lighter: nearestLighter(parent, marking),
      move,
      times,
      pumps,
      isCovered: false,
    };
    parent.isCovered ||= isStrictlyBelow(parent.marking, marking);
    this.store(node);
    return node;
  }

  private store(node: Limit): void {
    const { marking } = node;
    this.retireBelow(marking);
    this.nodes.push(node);
    this.uncovered.push(node);
    this.known.add(node);
    forEachEntry(marking.vector, (place) => this.byPlace[place].push(node));
    if (isLighter(this.heaviest, marking)) this.heaviest = marking;
    if (isLighter(marking, this.lightest)) this.lightest = marking;
    this.queue.push(node, -1e9 * marking.omegas - Math.min(Number(marking.tokens), 1e9 - 1));
  }

  /** All nodes above the marking are in this list, and most of those below it. */
  private rivalsOf({ vector }: Measured): Limit[] {
    let shortest = this.uncovered;
    for (let at = 0; at < vector.length; at += 2) {
      const list = this.byPlace[vector[at] as number];
      if (list.length < shortest.length) shortest = list;
    }
    return shortest;
  }

  /** Drops the rivals that a new marking covers, which keeps the lists close to an antichain. */
  private retireBelow(marking: Measured): void {
    if (!isLighter(this.lightest, marking)) return;
    const rivals = this.rivalsOf(marking);
    this.meter.tick(rivals.length >> 4);
    let kept = 0;
    for (const rival of rivals) {
      rival.isCovered ||= isStrictlyBelow(rival.marking, marking);
      if (!rival.isCovered) rivals[kept++] = rival;
    }
    rivals.length = kept;
  }

  private isStrictlyCovered(marking: Measured): boolean {
    if (!isLighter(marking, this.heaviest)) return false;
    const rivals = this.rivalsOf(marking);
    // Later nodes tend to be larger.
    let at = rivals.length - 1;
    while (at >= 0 && !isStrictlyBelow(marking, rivals[at].marking)) at--;
    this.meter.tick(1 + ((rivals.length - at) >> 4));
    return at >= 0;
  }
}
