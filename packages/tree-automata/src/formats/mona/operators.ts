import { InputError, type Span } from "@myriad/core";
import type { MonaExpression, MonaOperator, MonaSort } from "../../model/mona.js";

/** The automaton for a constant has that many states. */
const MAX_CONSTANT = 10_000;

const NOUNS = {
  boolean: "a formula",
  position: "a position",
  set: "a set",
  universe: "a universe",
};

export function ofSort(
  expression: MonaExpression,
  sorts: readonly MonaSort[],
  span: Span,
): MonaExpression {
  if (!sorts.includes(expression.sort)) {
    const wanted = sorts.map((sort) => NOUNS[sort]).join(" or ");
    throw new InputError(`expected ${wanted} here, found ${NOUNS[expression.sort]}`, span);
  }
  if (expression.kind === "number") checkConstant(expression.value, span);
  return expression;
}

export function checkConstant(value: number, span: Span): void {
  if (value >= 0 && value <= MAX_CONSTANT) return;
  throw new InputError(`a position must be from 0 to ${MAX_CONSTANT}, not ${value}`, span);
}

export function operation(
  sort: MonaSort,
  operator: MonaOperator,
  operands: readonly MonaExpression[],
): MonaExpression {
  return { kind: "operation", sort, operator, operands };
}

export function number(value: number): MonaExpression {
  return { kind: "number", sort: "position", value };
}

export function calculate(operator: string, left: number, right: number, span: Span): number {
  if (operator === "/" && right === 0) throw new InputError("division by zero", span);
  const sum = operator === "+" ? left + right : left - right;
  const result =
    operator === "*" ? left * right : operator === "/" ? Math.trunc(left / right) : sum;
  if (Math.abs(result) < 2 ** 31) return result;
  throw new InputError("a constant must stay below 2^31", span);
}

/** Checks the sorts around an infix operator, and spells it with the model's fewer operators. */
export function infix(
  operator: string,
  left: MonaExpression,
  right: MonaExpression,
  [leftSpan, rightSpan]: readonly Span[],
): MonaExpression {
  const typed = (first: MonaSort[], second = [left.sort]): MonaExpression[] => [
    ofSort(left, first, leftSpan),
    ofSort(right, second, rightSpan),
  ];
  const formula = (name: string, operands: MonaExpression[]): MonaExpression =>
    operation("boolean", name as MonaOperator, operands);
  switch (operator) {
    case "~=":
    case "notin":
      return formula("~", [
        infix(operator === "~=" ? "=" : "in", left, right, [leftSpan, rightSpan]),
      ]);
    case "=":
      return formula(operator, typed(["position", "set"]));
    case "in":
      return formula(operator, typed(["position"], ["set"]));
    case "sub":
      return formula(operator, typed(["set"]));
    case "<":
    case "<=":
      return formula(operator, typed(["position"]));
    case ">":
    case ">=":
      return formula(operator.replace(">", "<"), typed(["position"]).reverse());
    case "union":
    case "inter":
    case "\\":
      return operation("set", operator, typed(["set"]));
    default:
      return formula(operator, typed(["boolean"]));
  }
}
