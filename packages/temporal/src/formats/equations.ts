import { formatName } from "@myriad/data-words";
import { formatFormula } from "@myriad/logics";
import type { Equations, MuFormula } from "../model/equations.js";

const KEYWORDS = new Set([
  "X",
  "mu",
  "nu",
  "freeze",
  "data",
  "true",
  "false",
  "for",
  "empty",
  "peek",
]);

function format(formula: MuFormula, isOperand: boolean): string {
  const grouped = (text: string): string => (isOperand ? `(${text})` : text);
  switch (formula.kind) {
    case "test":
      return /^(event|truth|not|compare)$/.test(formula.test.kind)
        ? formatFormula(formula.test)
        : grouped(formatFormula(formula.test));
    case "variable":
      return formatName(formula.name, KEYWORDS);
    case "X":
      return `X ${format(formula.operand, true)}`;
    case "freeze":
      return grouped(
        `freeze ${formatName(formula.register, KEYWORDS)}. ${format(formula.operand, false)}`,
      );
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

/** A `mu` statement of `.myr`. */
export function writeEquations(equations: Equations, name = "M"): string {
  const lines = equations.map(
    (one) => `  ${one.fixpoint} ${formatName(one.name, KEYWORDS)} = ${format(one.body, false)}`,
  );
  return [`mu ${formatName(name)} {`, ...lines, "}\n"].join("\n");
}
