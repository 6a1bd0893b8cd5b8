import { printable } from "./diagnostics.js";

/** A `label` attribute. Graphviz reads backslash codes and HTML entities, so both are escaped. */
export function dotLabel(lines: readonly string[]): string {
  const escape = (line: string): string =>
    printable(line).replaceAll("&", "&amp;").replace(/["\\]/g, "\\$&");
  return `label="${lines.map(escape).join("\\n")}"`;
}

/** A Graphviz file with the given statements, in the style of all Myriad's drawings. */
export function dotGraph(statements: readonly string[]): string {
  const style = [
    "rankdir=LR",
    'node [fontname="Helvetica"]',
    'edge [fontname="Helvetica", fontsize=10]',
  ];
  return `digraph {\n${[...style, ...statements].map((line) => `  ${line};\n`).join("")}}\n`;
}
