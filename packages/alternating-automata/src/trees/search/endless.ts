import { getOrCreate } from "@myriad/core";
import { Shelf } from "../model/shelf.js";
import type { Configuration, Move, TreeSpace } from "../model/space.js";
import type { Plan } from "./plans.js";

interface Position extends Plan {
  /** The first move that is not known to fail. */
  tried: number;
  isDead: boolean;
  /** Whether its move has to be looked at again before anything may rest on it. */
  isStale: boolean;
  readonly dependents: Position[];
}

/**
 * Decides which configurations that owe nothing have a tree, finite or not. Numbers above a rising
 * bound are cut down to it for a proof that there is none, and raised to "any number" for a tree.
 */
export class EndlessSearch {
  /** Each move of one of these has a child above an earlier one. */
  readonly dead: Configuration[] = [];
  private readonly deadShelf: Shelf<true>;
  private readonly live: Shelf<Plan>;
  private readonly moves = new Map<string, Move[]>();

  constructor(private readonly space: TreeSpace) {
    this.deadShelf = new Shelf(space);
    this.live = new Shelf(space);
  }

  *planFor(start: Configuration): Generator<void, Plan | undefined> {
    for (let bound = 1; ; bound = Math.ceil(1.5 * bound)) {
      if ((yield* this.play(start, bound, false)) === undefined) return undefined;
      const plan = yield* this.play(start, bound, true);
      if (plan !== undefined) return plan;
    }
  }

  /** A greatest fixed point on a finite graph: each position is taken to be live until it is not. */
  private *play(
    start: Configuration,
    bound: number,
    isUp: boolean,
  ): Generator<void, Plan | undefined> {
    const { space } = this;
    const round = (count: number): number => (count <= bound ? count : isUp ? Infinity : bound);
    const rounded = ({ free, classes, counts }: Configuration): Configuration =>
      space.configuration(
        free,
        classes.map((entry, at) => (at % 2 === 0 ? entry : round(entry))),
        counts.map(round),
      );
    const dead = isUp ? new Shelf<true>(space) : this.deadShelf;
    const isDead = (one?: Configuration): boolean =>
      one !== undefined && !!(dead.below(one) ?? (isUp && this.deadShelf.below(one)));
    const hopeful = new Shelf<Position>(space);
    const waiting: Position[] = [];
    const supportOf = (configuration: Configuration, dependent?: Position): Plan => {
      const proven = this.live.above(configuration);
      if (proven) return proven;
      let position = hopeful.above(configuration);
      if (position === undefined) {
        const fresh = { tried: 0, isDead: false, isStale: true, dependents: [], next: [] };
        position = { ...fresh, configuration, move: undefined!, nodes: Infinity, serial: 0 };
        hopeful.add(configuration, position);
      }
      if (dependent) position.dependents.push(dependent);
      if (position.isStale) waiting.push(position);
      return position;
    };
    const first = rounded(start);
    if (isDead(first)) return undefined;
    const root = supportOf(first) as Position;
    const isNeeded = (one: Position): boolean =>
      one === root || one.dependents.some((other) => !other.isDead && other.next.includes(one));
    for (let position; !root.isDead && (position = waiting.pop()); yield) {
      if (!position.isStale || position.isDead || !isNeeded(position)) continue;
      const { configuration, dependents } = position;
      const moves = getOrCreate(this.moves, configuration.key, () => space.moves(configuration));
      const childrenOf = ({ children }: Move): (Configuration | undefined)[] =>
        children.map((child) => child && rounded(child));
      position.isStale = false;
      while (position.tried < moves.length && childrenOf(moves[position.tried]).some(isDead))
        position.tried++;
      if (position.tried < moves.length) {
        const own = position;
        own.move = moves[own.tried];
        own.next = childrenOf(own.move).map((child) => child && supportOf(child, own));
        continue;
      }
      position.isDead = true;
      hopeful.remove(configuration);
      dead.add(configuration, true);
      if (!isUp) this.dead.push(configuration);
      for (const dependent of dependents) {
        dependent.isStale = true;
        waiting.push(dependent);
      }
    }
    if (root.isDead) return undefined;
    if (isUp && this.live.above(first) === undefined) {
      const used = new Set<Plan>([root]);
      for (const plan of used) {
        if (this.live.above(plan.configuration) === undefined)
          this.live.add(plan.configuration, plan);
        for (const next of plan.next) if (next) used.add(next);
      }
    }
    return root;
  }
}
