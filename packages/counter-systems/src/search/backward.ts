import type { Meter } from "@myriad/core";
import { isWithin, leastAbove } from "../analysis/cases.js";
import type { Move, Reduction } from "../analysis/reduction.js";
import {
  countAt,
  filterEntries,
  forEachEntry,
  leq,
  maximum,
  monus,
  plus,
} from "../analysis/vectors.js";
import type { Vector } from "../model/net.js";
import { saturate, type Saturated } from "../wqo/saturation.js";
import type { Invariants } from "./invariants.js";
import { VectorTrie } from "./trie.js";

/** The least markings from which a move leads to `goal` or above, if tested places may lose tokens. */
function leastBefore(goal: Vector, { needs, delta, source }: Move, meter: Meter): Iterable<Vector> {
  const { assignments } = source.rule;
  if (assignments === undefined) return [maximum(needs, monus(goal, delta))];
  const kept = filterEntries(goal, (place) =>
    assignments.every((assignment) => assignment.place !== place),
  );
  const demands = assignments.map(({ place, sum, constant }) => ({
    sum,
    bound: plus(countAt(goal, place), -constant),
  }));
  return leastAbove(maximum(needs, monus(kept, delta)), demands, meter);
}

/** Backward coverability. A path runs from a target to below the initial marking. */
export function backward(
  reduction: Reduction,
  moves: readonly Move[],
  targets: readonly Vector[],
  invariants: Invariants,
  meter: Meter,
): Generator<void, Saturated<Vector, Move>> {
  const { initial, top, depth } = reduction;
  const producers = top.map((): Move[] => []);
  for (const move of moves) {
    forEachEntry(move.delta, (place, change) => change > 0 && producers[place].push(move));
    for (const { place } of move.source.rule.assignments ?? []) producers[place].push(move);
  }
  function* next(goal: Vector): Generator<[Move, Vector]> {
    if (invariants.refuteWithSolver(goal)) return;
    const useful = new Set<Move>();
    forEachEntry(goal, (place) => producers[place].forEach((move) => useful.add(move)));
    for (const move of useful) {
      meter.tick();
      for (const earlier of leastBefore(goal, move, meter)) {
        const possible = isWithin(earlier, move.source.upper) && reduction.isPlausible(earlier);
        if (possible && !invariants.refute(earlier)) yield [move, earlier];
      }
    }
  }
  const missingTokens = (vector: Vector): number => {
    let distance = 0;
    forEachEntry(vector, (place, count) => {
      if (count > top[place]) distance += (Number(count) - Number(top[place])) * (1 + depth[place]);
    });
    return distance;
  };
  const isGoal = (vector: Vector): boolean => leq(vector, initial);
  return saturate(
    { set: new VectorTrie(meter), seeds: targets, next, isGoal, priority: missingTokens },
    meter,
  );
}
