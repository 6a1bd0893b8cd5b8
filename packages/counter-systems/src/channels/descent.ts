import { FALSE, type Meter } from "@myriad/core";
import { ControlGraph, type Edge, type Vertex } from "./control-graph.js";
import { type Descent, Observer, type TerminationClaim } from "./model/index.js";

/** Numbers the strongly connected components so that no edge leads up (Kosaraju's algorithm). */
function componentRanks(
  vertices: readonly Vertex[],
  live: ReadonlySet<Edge>,
  meter: Meter,
): Map<Vertex, number> {
  const finished: Vertex[] = [];
  const seen = new Set<Vertex>();
  for (const root of vertices) {
    const path = seen.has(root) ? [] : [{ vertex: root, next: 0 }];
    seen.add(root);
    for (let top = path.at(-1); top !== undefined; top = path.at(-1)) {
      meter.tick();
      const edge = top.vertex.incoming[top.next++];
      if (edge === undefined) finished.push(path.pop()!.vertex);
      else if (live.has(edge) && !seen.has(edge.from)) {
        seen.add(edge.from);
        path.push({ vertex: edge.from, next: 0 });
      }
    }
  }
  const ranks = new Map<Vertex, number>();
  for (const [rank, root] of finished.reverse().entries()) {
    const pending = [root];
    for (let vertex = pending.pop(); vertex !== undefined; vertex = pending.pop()) {
      if (ranks.has(vertex)) continue;
      ranks.set(vertex, rank);
      meter.tick(vertex.outgoing.size);
      for (const edge of vertex.outgoing.values())
        if (edge && live.has(edge)) pending.push(edge.to);
    }
  }
  return ranks;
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
    const ranks = componentRanks(vertices, new Set(live), meter);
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
