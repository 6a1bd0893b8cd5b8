import { dotGraph, dotLabel } from "@myriad/core";
import { type RegisterAutomaton, summarize } from "../model/automaton.js";
import { isOutputLocation } from "../model/witness.js";
import { startClauses, transitionClauses } from "./clauses.js";

/** A Graphviz drawing. Output locations are boxes, and final ones are doubled unless all are. */
export function writeDot(automaton: RegisterAutomaton): string {
  const { isFinal } = summarize(automaton);
  const marksFinal = isFinal.includes(false);
  const nodes = automaton.locations.map((name, location) => {
    const shape = isOutputLocation(automaton, location) ? ", shape=box" : "";
    const border = marksFinal && isFinal[location] ? ", peripheries=2" : "";
    return `n${location} [${dotLabel([name])}${shape}${border}]`;
  });
  const starts = automaton.starts.flatMap((start, index) => [
    `start${index} [shape=point]`,
    `start${index} -> n${start.to} [${dotLabel(startClauses(automaton, start))}]`,
  ]);
  const edges = automaton.transitions.map((transition) => {
    const lines = transitionClauses(automaton, transition).map((line) => line.replace(/^on /, ""));
    const style = transition.event === null ? ", style=dashed" : "";
    return `n${transition.from} -> n${transition.to} [${dotLabel(lines)}${style}]`;
  });
  return dotGraph([...nodes, ...starts, ...edges]);
}
