import { constantTruth, getOrCreate, type Meter } from "@myriad/core";
import type { Certificate, Step } from "@myriad/counter-systems/model";
import type { GraphProof } from "../model/evidence.js";
import {
  bearable,
  maskOf,
  type Edge,
  type Graph,
  hopefulEdges,
  type Hopes,
  isHopeful,
  netOf,
} from "../model/graph.js";

/** A longer run is not written out, and so cannot be replayed. */
const LONGEST_RUN = 1_000_000;

export type Solution<Step> =
  | { readonly kind: "path"; readonly path: readonly Step[] }
  /** `proof` is absent where the method for nets has no certificate. */
  | { readonly kind: "none"; readonly proof?: Omit<GraphProof, "row"> }
  | { readonly kind: "open"; readonly reason: string; readonly isSpent: boolean };

/** The least hopes: a token may be there only if the goal bears it, or a hopeful step can take it. */
export function hopesOf(graph: Graph, meter: Meter): Hopes {
  const hopes = new Map<number, bigint>();
  const entering = new Map<number, Edge[]>();
  for (const edge of graph.edges) getOrCreate(entering, edge.to, () => []).push(edge);
  graph.goals.forEach((goal, control) => {
    const tokens = bearable(graph, goal);
    if (tokens !== undefined) hopes.set(control, tokens);
  });
  const waiting = new Set(hopes.keys());
  for (const control of waiting) {
    waiting.delete(control);
    for (const edge of entering.get(control) ?? []) {
      meter.tick();
      if (!isHopeful(edge, hopes)) continue;
      const old = hopes.get(edge.from);
      const tokens = (old ?? 0n) | hopes.get(control)! | maskOf(edge.takes);
      if (tokens !== old) waiting.add(edge.from);
      hopes.set(edge.from, tokens);
    }
  }
  return hopes;
}

/** @param edges In breadth-first order. */
function shortestPath<Kind extends Edge>(graph: Graph, edges: readonly Kind[]): Kind[] {
  const origins = new Map<number, Kind | undefined>([[0, undefined]]);
  for (const edge of edges) if (!origins.has(edge.to)) origins.set(edge.to, edge);
  const end = [...origins.keys()].find((control) => constantTruth(graph.goals[control]) !== false)!;
  const path: Kind[] = [];
  for (let edge = origins.get(end); edge; edge = origins.get(edge.from)) path.push(edge);
  return path.reverse();
}

const lengthOf = (steps: readonly Step[]): number =>
  steps.reduce(
    (sum, step) =>
      sum + Number(step.times ?? 1) * (typeof step.do === "number" ? 1 : lengthOf(step.do)),
    0,
  );

const rulesOf = (steps: readonly Step[]): number[] =>
  steps.flatMap((step) => {
    const body = typeof step.do === "number" ? [step.do] : rulesOf(step.do);
    return Array.from({ length: Number(step.times ?? 1) }, () => body).flat();
  });

/** Decides whether a graph reaches its goal: by graph search if it has no tokens, and else as a net. */
export async function solveGraph<Kind extends Edge>(
  graph: Graph<Kind>,
  meter: Meter,
): Promise<Solution<Kind>> {
  const hopes = hopesOf(graph, meter);
  const none = (net?: Certificate): Solution<Kind> => {
    const hopeful = [...hopes].map(([control, tokens]) => [control, tokens.toString(16)] as const);
    return { kind: "none", proof: { hopeful, ...(net && { net }) } };
  };
  if (!hopes.has(0)) return none();
  const edges = hopefulEdges(graph, hopes, meter);
  if (graph.tokens === 0n && graph.counters.length === 0)
    return { kind: "path", path: shortestPath(graph, edges) };
  const { decide } = await import("@myriad/counter-systems");
  const answer = await decide(netOf(graph, edges, meter), meter);
  if (answer.verdict === "unknown")
    return { kind: "open", reason: answer.reason, isSpent: answer.exhausted !== undefined };
  const { evidence } = answer;
  if (evidence?.kind !== "run") return evidence ? none(evidence as Certificate) : { kind: "none" };
  if (lengthOf(evidence.run.steps) <= LONGEST_RUN)
    return { kind: "path", path: rulesOf(evidence.run.steps).map((rule) => edges[rule]) };
  const reason = `the only run found has more than ${LONGEST_RUN} steps, too many to replay`;
  return { kind: "open", reason, isSpent: false };
}
