import { not } from "@myriad/core";
import { formatName } from "@myriad/data-words";
import type { Path, Pdl } from "./formula.js";

const KEYWORDS = new Set("A E _ at count data exists false for loop true".split(" "));
const SEPARATORS = { sequence: " . ", union: " | ", intersection: " & " };

const spell = (name: string): string => formatName(name, KEYWORDS);

export function formatPath(path: Path, nested = false): string {
  switch (path.kind) {
    case "next":
      return "next";
    case "edge":
      return `edge(${path.structure === undefined ? "_" : spell(path.structure)})`;
    case "test":
      return `{${formatPdl(path.formula)}}`;
    case "converse":
      return path.path.kind === "next" ? "prev" : `~(${formatPath(path.path)})`;
    case "star":
      return `${formatPath(path.path, true)}*`;
    default: {
      if (path.paths.length === 0) return path.kind === "union" ? "{false}" : "self";
      const text = path.paths.map((part) => formatPath(part, true)).join(SEPARATORS[path.kind]);
      return nested ? `(${text})` : text;
    }
  }
}

function format(formula: Pdl, nested: boolean): string {
  const wrap = (text: string): string => (nested ? `(${text})` : text);
  switch (formula.kind) {
    case "and":
    case "or": {
      const parts = formula.operands.map((part) => format(part, true));
      if (parts.length === 0) return `${formula.kind === "and"}`;
      return wrap(parts.join(formula.kind === "and" ? " & " : " | "));
    }
    case "not": {
      const { operand } = formula;
      if (operand.kind === "somewhere") return `A(${formatPdl(not(operand.body))})`;
      if (operand.kind !== "diamond") return `!${format(operand, true)}`;
      return `[${formatPath(operand.path)}] ${format(not(operand.body), true)}`;
    }
    case "label":
      return spell(formula.name);
    case "at":
      return `at(${spell(formula.process)})`;
    case "diamond":
      return `<${formatPath(formula.path)}> ${format(formula.body, true)}`;
    case "loop":
      return `loop(${formatPath(formula.path)})`;
    case "somewhere":
      return `E(${formatPdl(formula.body)})`;
    case "count":
      return wrap(`count(${spell(formula.name)}) <= ${formula.most}`);
    case "choose":
      return wrap(`exists prop ${formula.names.map(spell).join(", ")}. ${formatPdl(formula.body)}`);
    case "compare": {
      const [left, right] = [formula.left, formula.right].map((path) => formatPath(path));
      return wrap(`data(${left}) ${formula.comparator} data(${right})`);
    }
  }
}

/** Text that `parsePdl` reads back. */
export function formatPdl(formula: Pdl): string {
  return format(formula, false);
}
