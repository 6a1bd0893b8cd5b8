import type { Meter } from "./budget.js";

/** The sources, and all that any number of steps leads to, in breadth-first order. */
export function reachableFrom<Node>(
  sources: Iterable<Node>,
  successors: (node: Node) => Iterable<Node>,
): Set<Node> {
  const found = new Set(sources);
  for (const node of found) for (const next of successors(node)) found.add(next);
  return found;
}

/**
 * For each node, the number of its strongly connected component. They count from 0, and no edge
 * leads to a higher one. Tarjan, Depth-First Search and Linear Graph Algorithms, 1972.
 *
 * @param graph For each node, the edges that leave it.
 */
export function componentsOf(
  graph: readonly (readonly (number | { readonly to: number })[])[],
  meter?: Meter,
): number[] {
  const components = graph.map(() => -1);
  /** The visited nodes that have no component yet, and the place of each in that list. */
  const open: number[] = [];
  const places = graph.map(() => -1);
  const path: { node: number; next: number; low: number }[] = [];
  const enter = (node: number): void => {
    places[node] = open.push(node) - 1;
    path.push({ node, next: 0, low: places[node] });
  };
  let count = 0;
  for (const root of graph.keys()) {
    if (places[root] < 0) enter(root);
    for (let top; (top = path.at(-1)); meter?.tick()) {
      const edge = graph[top.node][top.next++];
      const to = typeof edge === "object" ? edge.to : edge;
      if (to === undefined) {
        path.pop();
        if (top.low < places[top.node]) path.at(-1)!.low = Math.min(path.at(-1)!.low, top.low);
        else {
          for (const member of open.splice(top.low)) components[member] = count;
          count++;
        }
      } else if (places[to] < 0) enter(to);
      else if (components[to] < 0) top.low = Math.min(top.low, places[to]);
    }
  }
  return components;
}

/** For each node, the number of its strongly connected component, and whether that has a cycle. */
export function components(edges: readonly (readonly number[])[]): {
  part: readonly number[];
  isCyclic: boolean[];
} {
  const part = componentsOf(edges);
  const isCyclic = edges.map((targets, node) => targets.some((to) => part[to] === part[node]));
  return { part, isCyclic };
}
