import type { Trace } from "@myriad/checker";
import { dotGraph, dotLabel } from "@myriad/core";

/** A tree or forest for Graphviz, with the roots on top and the children in their order. */
export function treeDot({ labels, parents }: NonNullable<Trace["tree"]>): string {
  return dotGraph([
    "graph [rankdir=TB, ordering=out, ranksep=0.3]",
    "node [shape=box, style=rounded, width=0.4, height=0.3]",
    ...labels.map((label, node) => `n${node} [${dotLabel([label])}]`),
    ...parents.flatMap((parent, node) => (parent < 0 ? [] : `n${parent} -> n${node} [dir=none]`)),
  ]);
}
