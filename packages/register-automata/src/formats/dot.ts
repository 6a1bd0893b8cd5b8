import { printable } from "@myriad/core";
import { type RegisterAutomaton, summarize } from "../model/automaton.js";
import { isOutputLocation } from "../model/witness.js";
import { startClauses, transitionClauses } from "./myr.js";

/** Graphviz reads backslash codes and HTML entities in labels, so both are escaped. */
function label(lines: readonly string[]): string {
  const escape = (line: string): string =>
    printable(line).replaceAll("&", "&amp;").replace(/["\\]/g, "\\$&");
  return `label="${lines.map(escape).join("\\n")}"`;
}

/** A Graphviz drawing. Output locations are boxes, and final ones are doubled unless all are. */
export function writeDot(automaton: RegisterAutomaton): string {
  const { isFinal } = summarize(automaton);
  const marksFinal = isFinal.includes(false);
  const nodes = automaton.locations.map((name, location) => {
    const shape = isOutputLocation(automaton, location) ? ", shape=box" : "";
    const border = marksFinal && isFinal[location] ? ", peripheries=2" : "";
    return `n${location} [${label([name])}${shape}${border}]`;
  });
  const starts = automaton.starts.flatMap((start, index) => [
    `start${index} [shape=point]`,
    `start${index} -> n${start.to} [${label(startClauses(automaton, start))}]`,
  ]);
  const edges = automaton.transitions.map((transition) => {
    const lines = transitionClauses(automaton, transition).map((line) => line.replace(/^on /, ""));
    const style = transition.event === null ? ", style=dashed" : "";
    return `n${transition.from} -> n${transition.to} [${label(lines)}${style}]`;
  });
  const settings = [
    "rankdir=LR",
    'node [fontname="Helvetica"]',
    'edge [fontname="Helvetica", fontsize=10]',
  ];
  const body = [...settings, ...nodes, ...starts, ...edges].map((line) => `  ${line};\n`);
  return `digraph {\n${body.join("")}}\n`;
}
