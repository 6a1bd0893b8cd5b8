import { Interner, range } from "@myriad/core";
import { NO } from "@myriad/solvers/diagrams";
import { type Edge, type Graph, mapEdges, type Space } from "./graph.js";

/** Simulation compares all pairs of edges, so it is left out beyond this many. */
const MOST_SIMULATED_EDGES = 1500;

export function restrict(graph: Graph, kept: ReadonlySet<number>, space: Space): Graph {
  const initial = graph.initial.filter((state) => kept.has(state));
  return mapEdges({ ...graph, initial }, space, ({ to }) => (kept.has(to) ? {} : { guard: NO }));
}

function quotient(graph: Graph, representative: readonly number[], space: Space): Graph {
  const initial = graph.initial.map((state) => representative[state]);
  return mapEdges({ ...graph, initial }, space, ({ to }) => ({ to: representative[to] }));
}

/** Merges bisimilar states. On a trim deterministic automaton for finite words this minimises. */
export function mergeBisimilar(graph: Graph, space: Space): Graph {
  const { guards } = space;
  let classes = graph.final.map(Number);
  for (let count = 0, previous = -1; count !== previous;) {
    const signatures = new Interner<string>();
    const old = classes;
    classes = graph.edges.map((own, state) => {
      guards.meter.tick(1 + own.length);
      const merged = new Map<number, number>();
      for (const { guard, to, priority } of own) {
        const key = priority * 2 ** 26 + old[to];
        merged.set(key, guards.or(merged.get(key) ?? NO, guard));
      }
      return signatures.intern(`${old[state]} ${[...merged].sort(([a], [b]) => a - b)}`);
    });
    [previous, count] = [count, signatures.keys.length];
  }
  const firsts: number[] = [];
  return quotient(
    graph,
    classes.map((own, state) => (firsts[own] ??= state)),
    space,
  );
}

/** Merges states that simulate each other, and drops each edge that a better one covers. */
export function pruneSimulated(graph: Graph, space: Space): Graph {
  const { guards } = space;
  const { edges, final } = graph;
  if (edges.reduce((count, own) => count + own.length + 1, 0) > MOST_SIMULATED_EDGES) return graph;
  const states = range(edges.length);
  const below = states.map((p) => states.map((q) => !final[p] || final[q]));
  const isAsGood = (better: Edge, edge: Edge): boolean =>
    better.priority <= edge.priority && below[edge.to][better.to];
  const uncovered = (edge: Edge, by: readonly Edge[]): number => {
    guards.meter.tick(by.length >> 2);
    let rest = edge.guard;
    for (const other of by) if (isAsGood(other, edge)) rest = guards.without(rest, other.guard);
    return rest;
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const p of states.toReversed()) {
      guards.meter.tick(states.length >> 2);
      for (const q of states) {
        if (p === q || !below[p][q] || edges[p].every((edge) => uncovered(edge, edges[q]) === NO))
          continue;
        below[p][q] = false;
        changed = true;
      }
    }
  }
  const isBest = (p: number): boolean => graph.initial.every((q) => !below[p][q] || below[q][p]);
  const pruned = edges.map((own) =>
    own.map((edge) => ({
      ...edge,
      guard: uncovered(
        edge,
        own.filter((other) => !isAsGood(edge, other)),
      ),
    })),
  );
  const representative = states.map((p) => states.find((q) => below[p][q] && below[q][p])!);
  return quotient(
    { initial: graph.initial.filter(isBest), edges: pruned, final },
    representative,
    space,
  );
}
