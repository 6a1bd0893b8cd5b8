import { InputError } from "@myriad/core";
import { formatName, formatValue } from "@myriad/data-words";
import type { Term } from "../ltl/formula.js";
import type { TreeEquation, TreeFormula } from "./formula.js";

const KEYWORDS = new Set(
  "X E A U EX AX EF AF EG AG mu nu freeze data true false for empty peek all".split(" "),
);

const spell = (name: string): string => formatName(name, KEYWORDS);

const termText = (term: Term): string =>
  term.kind === "data"
    ? "data"
    : term.kind === "literal"
      ? formatValue(term.value)
      : spell(term.name);

function format(formula: TreeFormula, isOperand: boolean): string {
  const grouped = (text: string): string => (isOperand ? `(${text})` : text);
  const prefixed = (prefix: string, operand: TreeFormula): string =>
    `${prefix} ${format(operand, true)}`;
  switch (formula.kind) {
    case "label":
    case "variable":
      return spell(formula.name);
    case "equal":
    case "less":
      return `${termText(formula.left)} ${formula.kind === "less" ? "<" : "=="} ${termText(formula.right)}`;
    case "not": {
      const { operand } = formula;
      if (operand.kind === "equal")
        return `${termText(operand.left)} != ${termText(operand.right)}`;
      return `!${format(operand, true)}`;
    }
    case "step":
      return prefixed(
        formula.isBox ? `[${formula.direction}]` : `<${formula.direction}>`,
        formula.operand,
      );
    case "path":
      return prefixed(formula.operator, formula.operand);
    case "EU":
      return `E(${format(formula.left, true)} U ${format(formula.right, true)})`;
    case "freeze":
      return grouped(`freeze ${spell(formula.register)}. ${format(formula.operand, false)}`);
    case "system":
      throw new InputError("a system inside a formula cannot be written", undefined, "use `toMu`");
    default: {
      const { kind, operands } = formula;
      if (operands.length <= 1)
        return operands[0] ? format(operands[0], isOperand) : `${kind === "and"}`;
      return grouped(
        operands.map((part) => format(part, true)).join(kind === "and" ? " & " : " | "),
      );
    }
  }
}

/** A `mu` statement of `.myr` for a system, and a `ctl` statement for any other formula. */
export function writeTreeFormula(formula: TreeFormula, name = "M"): string {
  if (formula.kind !== "system") return `ctl ${formatName(name)} = ${format(formula, false)}\n`;
  const line = (one: TreeEquation): string =>
    `  ${one.fixpoint} ${spell(one.name)} = ${format(one.body, false)}`;
  return [`mu ${formatName(name)} {`, ...formula.equations.map(line), "}\n"].join("\n");
}
