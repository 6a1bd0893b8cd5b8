import { findAcceptingCycle, getOrCreate, type Meter } from "@myriad/core";
import { type Graph, type Space, split, targetsOf } from "./graph.js";

/** The guards along a finite word, or along a word that repeats a loop. */
export interface Path {
  readonly prefix: readonly number[];
  readonly loop?: readonly number[];
}

/** An accepting run of a Büchi automaton that takes only some guards. */
export function findLasso(
  { initial, edges }: Graph,
  takes: (guard: number) => boolean,
  meter: Meter,
): Path | undefined {
  const successors = (state: number): { guard: number; to: number; misses: bigint }[] =>
    edges[state]
      .filter(({ guard }) => takes(guard))
      .sort((a, b) => a.priority - b.priority)
      .map(({ guard, to, priority }) => ({ guard, to, misses: BigInt(priority) }));
  const found = findAcceptingCycle({ initial, successors }, meter);
  if (found.kind === "none") return undefined;
  return {
    prefix: found.stem.map(({ guard }) => guard),
    loop: found.loop.map(({ guard }) => guard),
  };
}

function isSubset(part: readonly number[], whole: readonly number[]): boolean {
  let at = 0;
  for (const state of whole) if (state === part[at]) at++;
  return at === part.length;
}

/**
 * A shortest finite word of `smaller` that `larger` lacks. The subsets of `larger` are built on
 * demand, and one is dropped if a smaller one was met before with the same state.
 */
export function findMissing(smaller: Graph, larger: Graph, space: Space): Path | undefined {
  type Pair = { state: number; subset: number[]; guard?: number; parent?: Pair };
  const { guards } = space;
  const met = smaller.edges.map((): number[][] => []);
  const queue: Pair[] = [];
  const moves = new Map<string, [guard: number, subset: number[]][]>();
  const visit = (pair: Pair): void => {
    guards.meter.tick(1 + (met[pair.state].length >> 2));
    if (met[pair.state].some((subset) => isSubset(subset, pair.subset))) return;
    met[pair.state].push(pair.subset);
    queue.push(pair);
  };
  guards.meter.status = () => `${queue.length} pairs of a state and a subset`;
  const start = larger.initial.toSorted((a, b) => a - b);
  for (const state of smaller.initial) visit({ state, subset: start });
  for (const pair of queue) {
    const { state, subset } = pair;
    if (smaller.final[state] && !subset.some((member) => larger.final[member])) {
      const prefix: number[] = [];
      for (let last = pair; last.parent; last = last.parent) prefix.push(last.guard!);
      return { prefix: prefix.reverse() };
    }
    const regions = getOrCreate(moves, `${subset}`, () =>
      split(
        subset.flatMap((member) => larger.edges[member]),
        space,
      )
        .map(({ guard, items }): [number, number[]] => [guard, targetsOf(items)])
        .sort(([, a], [, b]) => a.length - b.length),
    );
    for (const edge of smaller.edges[state]) {
      guards.meter.tick(regions.length);
      for (const [region, next] of regions) {
        const guard = guards.and(region, edge.guard);
        if (space.possible(guard)) visit({ state: edge.to, subset: next, guard, parent: pair });
      }
    }
  }
  return undefined;
}
