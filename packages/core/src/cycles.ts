import type { Meter } from "./budget.js";
import { finish } from "./race.js";

export interface CycleEdge {
  /** Nodes are small numbers, such as an `Interner` gives. */
  readonly to: number;
  /**
   * A bit for each acceptance condition that this edge does not meet. A cycle is accepting if no
   * bit is set on all its edges, so a plain Büchi edge has `0n` if it is accepting and else `1n`.
   */
  readonly misses: bigint;
}

/** A graph that is built as far as it is asked. `successors` is called once for each node. */
export interface CycleGraph<Edge extends CycleEdge> {
  readonly initial: Iterable<number>;
  successors(node: number): Iterable<Edge>;
}

export type CycleResult<Edge> =
  | {
      readonly kind: "lasso";
      readonly start: number;
      readonly stem: readonly Edge[];
      readonly loop: readonly Edge[];
    }
  | {
      readonly kind: "none";
      /** For each reachable node, a rank that no edge raises. */
      readonly ranks: readonly number[];
      /** For each rank, conditions that all edges within it miss; `-1n` if it has no edge. */
      readonly missed: readonly bigint[];
    };

/** A shortest path along the edges that are known, which ends with an edge that is a goal. */
function pathTo<Edge extends CycleEdge>(
  edges: readonly (readonly Edge[])[],
  sources: readonly number[],
  mayEnter: (node: number) => boolean,
  isGoal: (edge: Edge) => boolean,
  meter: Meter,
): { start: number; path: Edge[] } {
  const parents = new Map<number, [number, Edge] | null>(sources.map((node) => [node, null]));
  for (const node of parents.keys()) {
    for (const edge of edges[node]) {
      meter.tick();
      if (!mayEnter(edge.to)) continue;
      if (isGoal(edge)) {
        const path = [edge];
        let start = node;
        for (let link; (link = parents.get(start)); start = link[0]) path.push(link[1]);
        return { start, path: path.reverse() };
      }
      if (!parents.has(edge.to)) parents.set(edge.to, [node, edge]);
    }
  }
  throw new Error("an accepting component has no accepting cycle");
}

function lassoThrough<Edge extends CycleEdge>(
  edges: readonly (readonly Edge[])[],
  starts: readonly number[],
  component: ReadonlySet<number>,
  meter: Meter,
): CycleResult<Edge> {
  const inside = (node: number): boolean => component.has(node);
  const isKnown = (node: number): boolean => node in edges;
  const near = starts.find(inside);
  const { start, path: stem } =
    near === undefined
      ? pathTo(edges, starts, isKnown, ({ to }) => inside(to), meter)
      : { start: near, path: [] };
  const entry = stem.at(-1)?.to ?? start;
  const loop: Edge[] = [];
  let [node, missing] = [entry, -1n];
  while (missing !== 0n || node !== entry) {
    const isGoal = ({ to, misses }: Edge): boolean =>
      missing === 0n ? to === entry : (missing & misses) !== missing;
    for (const edge of pathTo(edges, [node], inside, isGoal, meter).path) {
      loop.push(edge);
      missing &= edge.misses;
      node = edge.to;
    }
  }
  return { kind: "lasso", start, stem, loop };
}

/**
 * `findAcceptingCycle` as a strategy for a `Race`: it pauses after each edge.
 *
 * Couvreur, On-the-fly Verification of Linear Temporal Logic, 1999. Linear in the part of the graph
 * that it visits, and it stops as soon as the edges seen so far hold an accepting cycle.
 */
export function* searchAcceptingCycle<Edge extends CycleEdge>(
  graph: CycleGraph<Edge>,
  meter: Meter,
): Generator<void, CycleResult<Edge>> {
  const edges: Edge[][] = [];
  const ranks: number[] = [];
  const missed: bigint[] = [];
  const starts: number[] = [];
  /** The visited nodes that have no rank yet, and the place of each in that list. */
  const open: number[] = [];
  const places: number[] = [];
  const roots: { place: number; entering: bigint; within: bigint }[] = [];
  const path: { node: number; rest: Iterator<Edge> }[] = [];
  const enter = (node: number, entering: bigint): void => {
    edges[node] = [];
    places[node] = open.push(node) - 1;
    roots.push({ place: places[node], entering, within: -1n });
    path.push({ node, rest: graph.successors(node)[Symbol.iterator]() });
  };
  for (const start of graph.initial) {
    starts.push(start);
    if (edges[start] === undefined) enter(start, -1n);
    while (path.length > 0) {
      meter.tick();
      const { node, rest } = path.at(-1)!;
      const next = rest.next();
      if (next.done) {
        path.pop();
        if (roots.at(-1)!.place !== places[node]) continue;
        for (const member of open.splice(places[node])) ranks[member] = missed.length;
        missed.push(roots.pop()!.within);
        continue;
      }
      const { to, misses } = next.value;
      edges[node].push(next.value);
      if (edges[to] === undefined) enter(to, misses);
      else if (ranks[to] === undefined) {
        let common = misses;
        while (roots.at(-1)!.place > places[to]) {
          const { entering, within } = roots.pop()!;
          common &= entering & within;
        }
        const root = roots.at(-1)!;
        if ((root.within &= common) === 0n)
          return lassoThrough(edges, starts, new Set(open.slice(root.place)), meter);
      }
      yield;
    }
  }
  return { kind: "none", ranks, missed };
}

/** A reachable cycle that meets every acceptance condition, or ranks that prove there is none. */
export function findAcceptingCycle<Edge extends CycleEdge>(
  graph: CycleGraph<Edge>,
  meter: Meter,
): CycleResult<Edge> {
  return finish(searchAcceptingCycle(graph, meter));
}
