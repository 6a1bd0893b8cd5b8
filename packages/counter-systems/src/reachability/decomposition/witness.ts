import type { Meter } from "@myriad/core";
import { entriesOf } from "../../model/net.js";
import type { Step } from "../../model/evidence.js";
import { perform, satisfies } from "../../model/semantics.js";
import { compress, repeated } from "../../search/runs.js";
import type { Problem } from "../problem.js";
import { tallyOf } from "../schedule.js";
import { type Edge, leaving, reachable } from "./graph.js";
import type { Stage, System } from "./system.js";

/** Cycles of a stage, as steps by edge: one raises the known places at its entry, one lowers those at its exit. */
export interface Pumps {
  readonly up: readonly Step[];
  readonly down: readonly Step[];
}

export function backwards(steps: readonly Step[]): Step[] {
  return steps
    .map((step) => (typeof step.do === "number" ? step : { ...step, do: backwards(step.do) }))
    .reverse();
}

function byRule(edges: readonly Edge[], steps: readonly Step[]): Step[] {
  return steps.map((step) => ({
    ...step,
    do: typeof step.do === "number" ? edges[step.do].action.rule : byRule(edges, step.do),
  }));
}

/** A path that takes each edge as often as it is counted: a simple path, with simple cycles hung into it. */
function tour(
  edges: readonly Edge[],
  counts: readonly bigint[],
  start: number,
  end: number,
): Step[] {
  const left = new Map(edges.map((edge, at) => [edge, counts[at]]));
  const take = (path: readonly Edge[], times: bigint): void =>
    path.forEach((edge) => left.set(edge, left.get(edge)! - times));
  const tree = reachable(edges, start);
  const spine: Edge[] = [];
  for (let edge = tree.get(end); edge !== undefined; edge = tree.get(edge.from))
    spine.unshift(edge);
  take(spine, 1n);
  const lists = leaving(edges);
  const cycles = new Set<{ path: Edge[]; times: bigint }>();
  for (let first; (first = edges.find((edge) => left.get(edge)! > 0n));) {
    const walk = [first];
    while (!walk.some(({ from }) => from === walk.at(-1)!.to))
      walk.push(lists.get(walk.at(-1)!.to)!.find((edge) => left.get(edge)! > 0n)!);
    const path = walk.slice(walk.findIndex(({ from }) => from === walk.at(-1)!.to));
    const times = path.map((edge) => left.get(edge)!).reduce((a, b) => (a < b ? a : b));
    take(path, times);
    cycles.add({ path, times });
  }
  const stepOf = ({ action }: Edge): Step => ({ do: action.rule });
  const follow = (path: readonly Edge[], from: number): Step[] => [
    ...visit(from),
    ...path.flatMap((edge) => [stepOf(edge), ...visit(edge.to)]),
  ];
  const visit = (state: number): Step[] =>
    [...cycles].flatMap((cycle) => {
      const at = cycle.path.findIndex(({ from }) => from === state);
      if (at < 0 || !cycles.delete(cycle)) return [];
      const path = [...cycle.path.slice(at), ...cycle.path.slice(0, at)];
      return [...loop(path.map(stepOf), cycle.times - 1n), ...follow(path, state)];
    });
  return follow(spine, start);
}

function loop(body: readonly Step[], times: bigint): Step[] {
  if (body.length === 0 || times === 0n) return [];
  return [repeated(body.length === 1 && body[0].times === undefined ? body[0].do : body, times)];
}

/**
 * A run of a perfect sequence (Lambert, "A Structure to Decide Reachability in Petri Nets", 1992). Each
 * stage pumps up n times, follows the solution and n rounds of the growth less both pumps, and pumps
 * down. For large n every place that varies stays far from zero.
 */
export function* perfectRun(
  { net, condition }: Problem,
  stages: readonly Stage[],
  pumps: readonly Pumps[],
  { counts }: System,
  [solution, growth]: readonly (readonly bigint[])[],
  meter: Meter,
): Generator<void, Step[]> {
  const tallies = pumps.map(({ up, down }) => tallyOf([...up, ...down]));
  let scale = 1n;
  stages.forEach(({ component }, at) => {
    for (const [edge, times] of tallies[at]) {
      const changes = entriesOf(component.edges[edge].action.delta);
      scale +=
        times * changes.reduce((sum, [, change]) => sum + (change < 0n ? -change : change), 1n);
    }
  });
  for (let rounds = 1n; ; rounds *= 2n) {
    const steps = stages.flatMap(({ link, component }, at) => {
      const { edges, entry, exit } = component;
      const once = counts[at].map((variable) => solution[variable] + growth[variable]);
      const round = counts[at].map(
        (variable, edge) => scale * growth[variable] - (tallies[at].get(edge) ?? 0n),
      );
      meter.tick(1 + edges.length ** 2);
      return [
        ...(link ? [{ do: link.rule }] : []),
        ...loop(byRule(edges, pumps[at].up), rounds),
        ...tour(edges, once, entry, exit),
        ...loop(tour(edges, round, exit, exit), rounds),
        ...loop(byRule(edges, pumps[at].down), rounds),
      ];
    });
    const marking = net.places.map(({ least }) => BigInt(least));
    if (perform(net, marking, steps, meter) && satisfies(marking, condition))
      return compress(steps);
    yield;
  }
}
