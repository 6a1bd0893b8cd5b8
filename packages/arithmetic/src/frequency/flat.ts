import { componentsOf, type Meter } from "@myriad/core";
import { type Case, eventOf, type Reading } from "../model/cases.js";
import { holdsOn } from "../model/evaluate.js";
import type { Schedule } from "../model/evidence.js";
import { findCounts } from "./splitting.js";
import { tidy } from "./walks.js";

interface Leg {
  readonly edges: readonly Reading[];
  readonly turns: "one" | "some" | "endless";
}

/** For each node, the edges that keep to its component. */
function innerEdges({ graph }: Case, meter: Meter): Reading[][] {
  const components = componentsOf(graph, meter);
  return graph.map((edges, from) => edges.filter(({ to }) => components[to] === components[from]));
}

/** Whether the automata give every name that the formula reads, and no state is on two cycles. */
export function isFlat(one: Case, meter: Meter): boolean {
  return (
    one.terms.names.every((name) => one.fixed.has(name)) &&
    innerEdges(one, meter).every((edges) => edges.length <= 1)
  );
}

/** Each way through a flat graph, leaving open how often its cycles are taken. */
function* schemasOf(one: Case, meter: Meter): Generator<Leg[]> {
  const { graph, isGoal, isFinite } = one;
  const inner = innerEdges(one, meter);
  type Trail = { readonly leg: Leg; readonly before: Trail } | undefined;
  const legsOf = (trail: Trail): Leg[] => {
    const legs = [];
    for (let link = trail; link; link = link.before) legs.push(link.leg);
    return legs.reverse();
  };
  const entries: [node: number, trail: Trail][] = [[0, undefined]];
  for (let entry; (entry = entries.pop());) {
    const [first, before] = entry;
    const cycle = [...inner[first]];
    while (cycle.length > 0 && cycle.at(-1)!.to !== first) cycle.push(inner[cycle.at(-1)!.to][0]);
    if (!isFinite && isGoal[first])
      yield legsOf({ leg: { edges: cycle, turns: "endless" }, before });
    const pumped: Trail[] =
      cycle.length > 0 ? [{ leg: { edges: cycle, turns: "some" }, before }] : [];
    for (let trail of [before, ...pumped]) {
      for (let at = 0; at < Math.max(1, cycle.length); at++) {
        meter.tick();
        const node = at === 0 ? first : cycle[at - 1].to;
        if (at > 0) trail = { leg: { edges: [cycle[at - 1]], turns: "one" }, before: trail };
        if (isFinite && isGoal[node]) yield legsOf(trail);
        for (const edge of graph[node].filter((other) => other !== inner[node][0]))
          entries.push([edge.to, { leg: { edges: [edge], turns: "one" }, before: trail }]);
      }
    }
  }
}

/** Decides a flat case: the formula is evaluated on each schema with unknown numbers of turns. */
export async function solveFlat(one: Case, meter: Meter): Promise<Schedule | undefined> {
  let tried = 0;
  for (const legs of schemasOf(one, meter)) {
    meter.status = () => `${tried} path schemas`;
    const cycles = legs.filter(({ turns }) => turns === "some");
    const letters = legs.map(({ edges }) => edges.map(({ letter }) => one.letters[letter]));
    const turnsOf = <Count>(leg: Leg, counts: readonly Count[]): Count | bigint =>
      counts[cycles.indexOf(leg)] ?? 1n;
    const counts = await findCounts(
      cycles.length,
      (amounts, unknowns) => {
        const course = legs.map((leg, at) => ({
          names: letters[at].map(({ names }) => names),
          turns: leg.turns === "endless" ? undefined : turnsOf(leg, amounts),
        }));
        return holdsOn(one.terms, course, meter, unknowns);
      },
      meter,
    );
    tried++;
    if (counts === undefined) continue;
    const parts = legs.map((leg, at) => ({
      word: letters[at].map((letter) => eventOf(letter)),
      times: turnsOf(leg, counts),
    }));
    return one.isFinite
      ? { parts: tidy(parts) }
      : { parts: tidy(parts.slice(0, -1)), loop: parts.at(-1)!.word };
  }
  return undefined;
}
