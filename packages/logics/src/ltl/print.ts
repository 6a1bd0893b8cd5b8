import { formatName, formatValue } from "@myriad/data-words";
import type { Argument, Formula, TimeBound } from "./formula.js";

const KEYWORD =
  /^([XYFGOHUWRSZ_]|WX|forall|exists|freeze|for|true|false|data|ratioBefore|mostFrequent)$/;
const SYMBOLS = { iff: "<->", implies: "->", or: "|", and: "&" };
const LEVELS = { iff: 1, implies: 2, or: 3, and: 4, infix: 5, prefix: 6 };

const nameText = (name: string): string => (KEYWORD.test(name) ? `\`${name}\`` : formatName(name));

function termText(term: Argument): string {
  if (term.kind === "variable") return nameText(term.name);
  if (term.kind === "literal") return formatValue(term.value);
  return term.kind === "any" ? "_" : "data";
}

function operatorText({ kind, bound }: { kind: string; bound?: TimeBound }): string {
  return bound ? `${kind}[${bound.comparator}${formatValue(bound.seconds)}s]` : kind;
}

/** @param last Whether nothing follows, so that a quantifier needs no parentheses. */
function print(formula: Formula, least: number, last: boolean): string {
  const grouped = (level: number, text: (last: boolean) => string): string =>
    level < least ? `(${text(true)})` : text(last);
  const binary = (level: number, symbol: string, left: Formula, right: Formula): string =>
    grouped(
      level,
      (end) => `${print(left, level + 1, false)} ${symbol} ${print(right, level, end)}`,
    );
  switch (formula.kind) {
    case "truth":
      return `${formula.value}`;
    case "event":
    case "rule": {
      const values =
        formula.kind === "rule"
          ? formula.variables.map(nameText)
          : formula.arguments?.map(termText);
      return nameText(formula.name) + (values?.length ? `(${values.join(", ")})` : "");
    }
    case "compare":
      return grouped(LEVELS.infix, () =>
        [termText(formula.left), formula.comparator, termText(formula.right)].join(" "),
      );
    case "and":
    case "or": {
      const { kind, operands } = formula;
      if (operands.length === 0) return `${kind === "and"}`;
      return grouped(LEVELS[kind], (end) =>
        operands
          .map((part, at) => print(part, LEVELS[kind] + 1, end && at === operands.length - 1))
          .join(` ${SYMBOLS[kind]} `),
      );
    }
    case "implies":
    case "iff":
      return binary(LEVELS[formula.kind], SYMBOLS[formula.kind], formula.left, formula.right);
    case "forall":
    case "exists":
    case "freeze": {
      const text = `${formula.kind} ${nameText(formula.variable)}. ${print(formula.operand, 0, true)}`;
      return last ? text : `(${text})`;
    }
    case "mostFrequent":
      return `mostFrequent(${nameText(formula.name)})`;
    case "ratioBefore": {
      const { operand, among, comparator, ratio } = formula;
      const counted = formatFormula(operand) + (among ? ` among ${formatFormula(among)}` : "");
      return grouped(
        LEVELS.infix,
        () => `ratioBefore(${counted}) ${comparator} ${formatValue(ratio)}`,
      );
    }
    case "ratioU":
    case "ratioR": {
      const { kind, ratio, first, noDebt, bias, among } = formula;
      const options = [
        `ratio ${formatValue(ratio)}`,
        first && "first",
        noDebt && "noDebt",
        bias !== undefined && `bias ${formatValue(bias)}`,
        among && `among ${print(among, 0, false)}`,
      ];
      const symbol = `${kind.at(-1)}[${options.filter(Boolean).join(", ")}]`;
      return binary(LEVELS.infix, symbol, formula.left, formula.right);
    }
    case "at":
      return `at(${formatName(formula.thread)})`;
    case "modality":
      return `${nameText(formula.modality.name)}(${formula.operands.map(formatFormula).join(", ")})`;
    case "along": {
      const { operator, way, operands } = formula;
      const words = [way.thread, way.nesting, way.kind].flatMap((word) => word ?? []);
      const symbol = `${operator}[${words.map((word) => formatName(word)).join(", ")}]`;
      return operands.length === 2
        ? binary(LEVELS.infix, symbol, operands[0], operands[1])
        : `${symbol} ${print(operands[0], LEVELS.prefix, last)}`;
    }
    case "not":
      return `!${print(formula.operand, LEVELS.prefix, last)}`;
  }
  if ("left" in formula) {
    return binary(LEVELS.infix, operatorText(formula), formula.left, formula.right);
  }
  return `${operatorText(formula)} ${print(formula.operand, LEVELS.prefix, last)}`;
}

/** The formula in `.myr` syntax, which `parseFormula` reads back. */
export function formatFormula(formula: Formula): string {
  return print(formula, 0, true);
}
