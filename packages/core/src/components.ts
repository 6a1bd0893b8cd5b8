import { Meter } from "./budget.js";
import { range } from "./collections.js";
import { findAcceptingCycle } from "./cycles.js";

/** For each node of a graph, the number of its strongly connected part, and whether that has a cycle. */
export function components(edges: readonly (readonly number[])[]): {
  part: readonly number[];
  isCyclic: boolean[];
} {
  const result = findAcceptingCycle(
    {
      initial: range(edges.length),
      successors: (node) => edges[node].map((to) => ({ to, misses: 1n })),
    },
    new Meter(),
  );
  if (result.kind === "lasso") throw new Error("a cycle met a condition that every edge misses");
  return { part: result.ranks, isCyclic: result.ranks.map((rank) => result.missed[rank] === 1n) };
}
