import { componentsOf, findAcceptingCycle, type Meter } from "@myriad/core";
import type { DataEvent } from "@myriad/data-words";
import type { Schedule } from "../model/evidence.js";
import type { WeightedEdge, WeightedGraph } from "../model/weighted.js";

/** A path from node 0 to the sink, in legs. Those that are taken more than once are cycles. */
export type Walk = readonly { readonly edges: readonly WeightedEdge[]; readonly times: bigint }[];

/** A path with cycles put in. Each must touch the path, or another that does. */
export function withCycles(path: readonly WeightedEdge[], cycles: Walk): Walk {
  const legs: Walk[number][] = [];
  const waiting = new Set(cycles.filter(({ times }) => times > 0n));
  const follow = (edges: readonly WeightedEdge[], start: number): void => {
    let node = start;
    for (const edge of edges) {
      for (const cycle of waiting) {
        const last = cycle.edges.findIndex(({ to }) => to === node);
        if (last < 0) continue;
        waiting.delete(cycle);
        const turned = [...cycle.edges.slice(last + 1), ...cycle.edges.slice(0, last + 1)];
        legs.push({ edges: turned, times: cycle.times - 1n });
        follow(turned, node);
      }
      legs.push({ edges: [edge], times: 1n });
      node = edge.to;
    }
  };
  follow(path, 0);
  return legs;
}

/** The walk that takes each edge so many times. The counts must be those of some walk. */
export function walkWith(counts: Map<WeightedEdge, bigint>, { graph }: WeightedGraph): Walk {
  const cycles: Walk[number][] = [];
  const remove = (edges: readonly WeightedEdge[]): bigint => {
    const times = edges.map((edge) => counts.get(edge)!).reduce((a, b) => (a < b ? a : b));
    for (const edge of edges) counts.set(edge, counts.get(edge)! - times);
    return times;
  };
  /** Goes on until it is stuck, and takes out each cycle that it closes. */
  const wander = (start: number): WeightedEdge[] => {
    const path: WeightedEdge[] = [];
    const places = new Map([[start, 0]]);
    for (;;) {
      const edge = graph[path.at(-1)?.to ?? start].find((one) => counts.get(one)! > 0n);
      if (edge === undefined) return path;
      const place = places.get(edge.to);
      path.push(edge);
      if (place === undefined) places.set(edge.to, path.length);
      else {
        const edges = path.splice(place);
        for (const { to } of edges.slice(0, -1)) places.delete(to);
        cycles.push({ edges, times: remove(edges) });
      }
    }
  };
  const path = wander(0);
  remove(path);
  for (const node of graph.keys()) wander(node);
  return withCycles(path, cycles);
}

/** Joins the parts that do not repeat, and draws single turns into a repeat beside them. */
export function tidy(
  parts: readonly { word: readonly DataEvent[]; times: bigint }[],
): Schedule["parts"] {
  const joined: { word: DataEvent[]; times: bigint }[] = [];
  const spelling = (word: readonly DataEvent[]): string => JSON.stringify(word);
  for (const { word, times } of parts.filter((part) => part.word.length > 0 && part.times > 0n)) {
    for (const piece of times > 1n ? [word] : word.map((event) => [event])) {
      const [before, last] = [joined.at(-2), joined.at(-1)];
      if (times > 1n || last?.times !== 1n) joined.push({ word: [...piece], times });
      else last.word.push(...piece);
      const [repeat, end] = [joined.at(-1) === last ? before : last, joined.at(-1)!];
      if (repeat?.word.length === end.word.length && spelling(repeat.word) === spelling(end.word))
        repeat.times += joined.pop()!.times;
    }
  }
  return joined.map(({ word, times }) => ({ word, times: `${times}` }));
}

export function scheduleAlong(
  walk: Walk,
  { graph }: WeightedGraph,
  isFinite: boolean,
  meter: Meter,
): Schedule {
  const spell = (edges: readonly WeightedEdge[]): DataEvent[] =>
    edges.flatMap(({ event }) => event ?? []);
  const parts = walk.map(({ edges, times }) => ({ word: spell(edges), times }));
  if (isFinite) return { parts: tidy(parts) };
  const last = walk.flatMap(({ edges }) => edges).at(-2)?.to ?? 0;
  const components = componentsOf(graph, meter);
  const successors = (node: number): WeightedEdge[] =>
    graph[node].filter(({ to }) => components[to] === components[last]);
  const found = findAcceptingCycle({ initial: [last], successors }, meter);
  if (found.kind !== "lasso") throw new Error("an accepting component has no accepting cycle");
  return {
    parts: tidy([...parts, { word: spell(found.stem), times: 1n }]),
    loop: spell(found.loop),
  };
}
