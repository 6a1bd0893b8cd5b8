import type { Meter } from "@myriad/core";
import type { WeightedEdge, WeightedGraph } from "../model/weighted.js";

type Link = readonly [from: number, edge: WeightedEdge];

export type Longest =
  | { readonly cycle: readonly WeightedEdge[] }
  | { readonly path: readonly WeightedEdge[]; readonly ceilings: readonly (bigint | undefined)[] };

/** The edges back from a node, until the start or that node itself. */
function behind(links: readonly (Link | undefined)[], node: number): WeightedEdge[] {
  const edges = [];
  for (let link = links[node]; link; link = link[0] === node ? undefined : links[link[0]])
    edges.push(link[1]);
  return edges.reverse();
}

function nodeOnCycle(links: readonly (Link | undefined)[]): number | undefined {
  const visitors = links.map(() => -1);
  for (const start of links.keys()) {
    let node: number | undefined = start;
    for (; node !== undefined && visitors[node] < 0; node = links[node]?.[0])
      visitors[node] = start;
    if (node !== undefined && visitors[node] === start) return node;
  }
  return undefined;
}

/** A cycle that gains under some factors for the tallies, or else the best path (Bellman and Ford). */
export function longest(
  { graph, sink }: WeightedGraph,
  factors: readonly bigint[],
  meter: Meter,
): Longest {
  const gains = graph.map((edges) =>
    edges.map(({ weights }) => weights.reduce((sum, weight, at) => sum + weight * factors[at], 0n)),
  );
  const ceilings = graph.map((_, node): bigint | undefined => (node === 0 ? 0n : undefined));
  const links = graph.map((): Link | undefined => undefined);
  const raised = new Set([0]);
  let raises = 0;
  for (const node of raised) {
    raised.delete(node);
    meter.tick(1 + graph[node].length);
    for (const [at, edge] of graph[node].entries()) {
      const sum = ceilings[node]! + gains[node][at];
      const known = ceilings[edge.to];
      if (known !== undefined && known >= sum) continue;
      ceilings[edge.to] = sum;
      links[edge.to] = [node, edge];
      raised.add(edge.to);
      const looping = ++raises % graph.length === 0 ? nodeOnCycle(links) : undefined;
      if (looping !== undefined) return { cycle: behind(links, looping) };
    }
  }
  return { path: behind(links, sink), ceilings };
}
