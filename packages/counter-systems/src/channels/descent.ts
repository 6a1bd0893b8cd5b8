import { componentsOf, FALSE, Interner, type Meter } from "@myriad/core";
import { ControlGraph, type Edge, type Vertex } from "./control-graph.js";
import { type Descent, Observer, type TerminationClaim } from "./model/index.js";

/** Numbers the strongly connected components so that no edge leads up. */
function componentRanks(
  vertices: readonly Vertex[],
  live: readonly Edge[],
  meter: Meter,
): Map<Vertex, number> {
  const numbers = new Interner(vertices);
  const graph = vertices.map((): number[] => []);
  for (const { from, to } of live) graph[numbers.intern(from)].push(numbers.intern(to));
  return new Map(componentsOf(graph, meter).map((rank, at) => [vertices[at], rank]));
}

/**
 * Proves termination from the control graph alone, where that is possible, so that bounded retries
 * need not be unfolded in every order. An infinite run ends up in one component, and cannot keep
 * receiving what that component never sends. Such edges are removed, round by round.
 */
export function* searchDescent(
  { system, within }: TerminationClaim,
  meter: Meter,
): Generator<void, Descent | undefined> {
  const graph = new ControlGraph(
    new Observer({ kind: "never", system, within, condition: FALSE }, meter),
    meter,
  );
  yield* graph.build();
  const vertices = [...graph.vertices.values()];
  const rounds: number[][] = [];
  for (let live = vertices.flatMap(({ incoming }) => incoming); live.length > 0; yield) {
    const ranks = componentRanks(vertices, live, meter);
    const traffic = (edge: Edge, kind: "sends" | "receives"): string[] =>
      (system.transitions[edge.transition][kind] ?? []).map(({ channel }, at) => {
        const message = (kind === "sends" ? edge.sent : edge.received)[at];
        return `${ranks.get(edge.from)} ${channel} ${message}`;
      });
    const inner = live.filter(({ from, to }) => ranks.get(from) === ranks.get(to));
    const supplied = new Set(inner.flatMap((edge) => traffic(edge, "sends")));
    const kept = inner.filter((edge) =>
      traffic(edge, "receives").every((one) => supplied.has(one)),
    );
    if (kept.length === live.length) return undefined;
    rounds.push(vertices.map((vertex) => ranks.get(vertex)!));
    live = kept;
  }
  return { kind: "descent", invariant: graph.basis(), rounds };
}
