import { and, BudgetExhausted, type Meter } from "@myriad/core";
import type { ImplicitRun } from "@myriad/counter-systems";
import type { Marked } from "../model/tallies.js";
import type { WeightedEdge, WeightedGraph } from "../model/weighted.js";
import { narrow } from "./programs.js";
import type { Walk } from "./walks.js";

function walkOf(run: ImplicitRun<WeightedEdge>, meter: Meter): Walk {
  const spelled = (part: ImplicitRun<WeightedEdge>): WeightedEdge[] =>
    walkOf(part, meter).flatMap(({ edges, times }) => {
      meter.tick(edges.length * Number(times));
      return Array.from({ length: Number(times) }, () => edges).flat();
    });
  return run.map((item) =>
    "label" in item
      ? { edges: [item.label], times: 1n }
      : { edges: spelled(item.repeat), times: item.times },
  );
}

/**
 * A walk on which some tallies are never in debt, as a run of a counter system. Any other tally is
 * two counters, for its gains and its losses.
 */
export async function findWalkWithoutDebt(
  { graph, sink }: WeightedGraph,
  tallies: Marked["tallies"],
  meter: Meter,
): Promise<Walk | undefined> {
  const { decideImplicit } = await import("@myriad/counter-systems");
  const solvent = and(
    tallies.flatMap(({ credit }, at) =>
      credit === undefined
        ? { kind: "atLeast" as const, sum: [2 * at, 1, 2 * at + 1, -1], bound: 0 }
        : [],
    ),
  );
  const deltaOf = ({ weights }: WeightedEdge): (number | bigint)[] =>
    weights.flatMap((weight, at) => {
      if (weight === 0n) return [];
      const isLoss = weight < 0n && tallies[at].credit === undefined;
      return isLoss ? [2 * at + 1, narrow(-weight)] : [2 * at, narrow(weight)];
    });
  const outcome = await decideImplicit<number, WeightedEdge>(
    {
      counters: tallies.flatMap(({ credit = 0n }) => [narrow(credit), 0]),
      initial: 0,
      key: (node) => node,
      successors: (node) =>
        graph[node].map((edge) => ({ label: edge, to: edge.to, delta: deltaOf(edge) })),
      goal: (node) => node === sink && solvent,
    },
    meter,
  );
  if (outcome.verdict === "unknown")
    throw new BudgetExhausted(outcome.exhausted ?? "time", outcome.reason);
  return outcome.evidence && walkOf(outcome.evidence, meter);
}
