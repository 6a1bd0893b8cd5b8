import type { Meter } from "@myriad/core";
import { followTerm, type Term, widthsOfTerm } from "./behaviour.js";
import type { GraphClaim } from "./claims.js";
import { satisfiesMso } from "./meaning.js";

/** Undirected, with a label on each vertex. */
export interface Graph {
  readonly labels: readonly string[];
  readonly edges: readonly (readonly [number, number])[];
}

function neighboursIn({ labels, edges }: Graph): Set<number>[] {
  const neighbours = labels.map(() => new Set<number>());
  for (const [one, other] of edges) {
    if (one === other || !Number.isInteger(one) || !Number.isInteger(other))
      throw new RangeError("an edge needs two vertices");
    neighbours[one].add(other);
    neighbours[other].add(one);
  }
  return neighbours;
}

export function graphSatisfies({ formula }: GraphClaim, graph: Graph, meter: Meter): boolean {
  const neighbours = neighboursIn(graph);
  const relates = (_: unknown, left: number, right: number): boolean => neighbours[left].has(right);
  return satisfiesMso(formula, { labels: graph.labels, relates }, meter);
}

/** Whether a term shows that a graph is one of those that a claim is about. */
export function isAmong({ among, labels }: GraphClaim, graph: Graph, term: Term): boolean {
  if (graph.labels.length === 0 || !graph.labels.every((label) => labels.includes(label)))
    return false;
  const neighbours = neighboursIn(graph).map((others) => [...others]);
  if (among !== "cographs") {
    if ("width" in among)
      return widthsOfTerm(neighbours, term).every((width) => width <= among.width);
    return (
      JSON.stringify([graph.labels, graph.edges]) ===
      JSON.stringify([among.graph.labels, among.graph.edges])
    );
  }
  let isCograph = true;
  followTerm(neighbours, term, (left, right, { length }) => {
    isCograph &&= length === 0 || length === left.size * right.size;
  });
  return isCograph;
}
