import { componentsOf, getOrCreate, Interner, type Meter, range } from "@myriad/core";
import type { Case } from "../analysis/cases.js";
import { rankAway } from "../analysis/ranking.js";
import type { Reduction } from "../analysis/reduction.js";
import { add, filterEntries, forEachEntry } from "../analysis/vectors.js";
import { withWeights } from "../analysis/weights.js";
import { type Count, entriesOf, type Vector, vectorOf } from "../model/net.js";
import { EnabledIndex } from "./enabled.js";
import type { Limit } from "./forward.js";
import { MarkingMap, measure } from "./measured.js";

interface Edge {
  readonly from: number;
  readonly to: number;
  readonly source: Case;
}

/** Groups the edges that lie on cycles by their strongly connected component. */
function components(edges: readonly Edge[]): Edge[][] {
  const nodes = new Interner(edges.flatMap(({ from, to }) => [from, to]));
  const graph = nodes.keys.map((): number[] => []);
  for (const { from, to } of edges) graph[nodes.intern(from)].push(nodes.intern(to));
  const numbers = componentsOf(graph);
  const componentOf = (node: number): number => numbers[nodes.intern(node)];
  const groups = new Map<number, Edge[]>();
  for (const edge of edges) {
    if (componentOf(edge.from) === componentOf(edge.to))
      getOrCreate(groups, componentOf(edge.from), () => []).push(edge);
  }
  return [...groups.values()];
}

/** A closed walk that uses each edge as often as `uses` says (Hierholzer). */
function closedWalk(edges: readonly Edge[], uses: Vector, meter: Meter): Case[] {
  const leaving = new Map<number, { edge: Edge; left: bigint }[]>();
  for (const [at, left] of entriesOf(uses))
    getOrCreate(leaving, edges[at].from, () => []).push({ edge: edges[at], left });
  const walk: Case[] = [];
  const trail: Edge[] = [];
  for (let node = edges[0].from; ; meter.tick()) {
    const option = leaving.get(node)!.find(({ left }) => left > 0n);
    if (option !== undefined) {
      option.left--;
      trail.push(option.edge);
      node = option.edge.to;
      continue;
    }
    const back = trail.pop();
    if (back === undefined) return walk.reverse();
    walk.push(back.source);
    node = back.from;
  }
}

/**
 * A repeatable loop of a plain net, fired from a maximal limit, returns to that limit through maximal
 * ones. So the net has one exactly if this graph has a cycle that lowers no place, which linear
 * programs decide component by component (Kosaraju and Sullivan). It may lower gainy places, which
 * refill themselves.
 *
 * @param cases Those that a loop could use. Gains are not among them.
 * @returns The loop, `null` if there is none, or `undefined` if the solver could not tell.
 */
export async function findLoop(
  reduction: Reduction,
  limits: readonly Limit[],
  cases: readonly Case[],
  meter: Meter,
): Promise<Case[] | null | undefined> {
  const places = reduction.top.length;
  const nodes = new MarkingMap<{ marking: Limit["marking"]; number: number }>();
  limits.forEach(({ marking }, number) => nodes.add({ marking, number }));
  const enabled = new EnabledIndex(
    places,
    cases.map((source) => ({ source, needs: reduction.project(source.needs) })),
  );
  const all = limits.flatMap(({ marking: { vector } }, from) =>
    enabled.at(vector).flatMap(({ source }) => {
      meter.tick();
      const to = nodes.get(measure(add(vector, reduction.project(source.rule.delta))))?.number;
      return to === undefined ? [] : [{ from, to, source }];
    }),
  );
  const effectOf = ({ from, to, source }: Edge): Vector =>
    add(
      filterEntries(source.rule.delta, (place) => reduction.net.places[place].fault !== "gainy"),
      vectorOf([
        [places + from, -1],
        [places + to, 1],
      ]),
    );
  let isCertain = true;
  const pending = components(all).sort((a, b) => a.length - b.length);
  for (const edges of pending) {
    const { survivors } = await rankAway(edges, (edge) => [effectOf(edge)], [], meter);
    if (survivors.length < edges.length) {
      for (const component of components(survivors)) pending.push(component);
      continue;
    }
    const losses = new Map<number, Count[]>();
    edges.forEach((edge, at) =>
      forEachEntry(effectOf(edge), (place, change) =>
        getOrCreate(losses, place, () => []).push(at, -change),
      ),
    );
    const uses = await withWeights(range(edges.length), losses.values(), meter, (solver) =>
      solver.widest(),
    );
    if (uses.length === 2 * edges.length) return closedWalk(edges, uses, meter);
    isCertain = false;
  }
  return isCertain ? null : undefined;
}
