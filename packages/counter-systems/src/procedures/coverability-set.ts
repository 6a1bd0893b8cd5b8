import type { Meter } from "@myriad/core";
import { Reduction } from "../analysis/reduction.js";
import { toCounts } from "../analysis/vectors.js";
import type { LimitNode } from "../model/evidence.js";
import type { Net } from "../model/net.js";
import { ForwardSearch, type Limit } from "../search/forward.js";
import { repeated } from "../search/runs.js";
import { type Answer, proved } from "./answer.js";

/** The part of the search tree that leads to the maximal limits. */
function treeOf(nodes: readonly Limit[], maximal: readonly Limit[]): LimitNode[] {
  const needed = new Set(maximal);
  for (const { parent } of needed) if (parent !== undefined) needed.add(parent);
  const kept = nodes.filter((node) => needed.has(node));
  const numbers = new Map(kept.map((node, number) => [node, number]));
  return kept.slice(1).map(({ parent, move, times, pumps }) => ({
    parent: numbers.get(parent!)!,
    step: repeated(move!.source.index, times),
    ancestors: pumps.map(({ ancestor }) => numbers.get(ancestor)!),
  }));
}

export function findCoverabilitySet(net: Net, meter: Meter): Answer {
  const method = "forward-coverability";
  const reduction = new Reduction(net, meter);
  if (!reduction.isPlain) {
    const reason = "with resets, transfers or zero tests the coverability set is not computable";
    return { verdict: "unknown", method, reason };
  }
  const search = new ForwardSearch(reduction, reduction.moves(), meter);
  for (const run = search.run(() => false); !run.next().done;);
  const maximal = search.maximal();
  return proved(method, {
    kind: "coverabilitySet",
    unlimited: reduction.unlimitedPlaces,
    markings: maximal.map(({ marking }) => toCounts(marking.vector)),
    tree: treeOf(search.nodes, maximal),
  });
}
