import { dotGraph, dotLabel } from "@myriad/core";
import type { TreeAutomaton } from "../model/ranked.js";

/** A Graphviz drawing. A rule without exactly one child is a box, whose edges are numbered. */
export function writeDot({ symbols, states, final, rules }: TreeAutomaton): string {
  const accepting = new Set(final);
  return dotGraph([
    ...states.map(
      (name, state) =>
        `s${state} [${dotLabel([name])}, peripheries=${accepting.has(state) ? 2 : 1}]`,
    ),
    ...rules.flatMap(({ symbol, children, target }, rule) => {
      const label = dotLabel([symbols[symbol].name]);
      if (children.length === 1) return [`s${children[0]} -> s${target} [${label}]`];
      return [
        `r${rule} [${label}, shape=box]`,
        `r${rule} -> s${target}`,
        ...children.map((child, at) => `s${child} -> r${rule} [label=${at + 1}, arrowhead=none]`),
      ];
    }),
  ]);
}
