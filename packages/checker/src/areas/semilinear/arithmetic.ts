import {
  atLeast,
  type Condition,
  constant,
  equal,
  type Linear,
  minus,
  plus,
  remainder,
  times,
} from "@myriad/arithmetic/semilinear/model";
import { InputError, not, type Span } from "@myriad/core";
import { toRational } from "@myriad/data-words";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import { COMPARATORS, type Expression, textOf } from "../../syntax/expressions.js";

/** The term for a name or a call, or `undefined` if it can only be a constant. */
export type Leaves = (expression: Expression, scope: Scope) => Linear | undefined;

export type Comparison = Expression & { readonly kind: "binary" };

export const isComparison = (expression: Expression): expression is Comparison =>
  expression.kind === "binary" && COMPARATORS.includes(expression.operator);

export function domainOf({ values }: Context): "naturals" | "integers" | undefined {
  if (values.kind !== "integers" || values.high !== undefined) return undefined;
  return values.low === undefined ? "integers" : "naturals";
}

/** @throws InputError unless each position is an event with one whole number. */
export function requireNumbers(context: Context, span?: Span): void {
  if (domainOf(context) === undefined)
    throw new InputError(
      "counting by value needs whole numbers",
      span,
      "add the line `data naturals` or `data integers`",
    );
  if (context.props.size > 0)
    throw new InputError("counting by value needs `events`, not `props`", span);
  const other = context.events.find(({ parameters }) => parameters.length !== 1);
  if (other !== undefined)
    throw new InputError(
      `here every event must carry one value, and \`${other.name}\` carries ${other.parameters.length}`,
      span,
    );
}

export function linearOf(expression: Expression, scope: Scope, leaves: Leaves): Linear {
  const { span } = expression;
  const inner = (part: Expression): Linear => linearOf(part, scope, leaves);
  if (expression.kind === "prefix" && expression.operator === "-")
    return times(inner(expression.operand), -1n);
  if (expression.kind === "binary" && ["+", "-", "*", "%", "/"].includes(expression.operator)) {
    const { operator } = expression;
    const [left, right] = [inner(expression.left), inner(expression.right)];
    if (operator === "+") return plus([left, right]);
    if (operator === "-") return minus(left, right);
    if (operator === "*") {
      if (left.sum.length > 0 && right.sum.length > 0)
        throw new InputError("`*` needs a constant on one side", span);
      return left.sum.length === 0 ? times(right, left.constant) : times(left, right.constant);
    }
    if (operator === "%") {
      if (right.sum.length === 0 && right.constant > 0n) return remainder(left, right.constant);
      throw new InputError("`%` needs a positive whole constant on its right", span);
    }
    if (left.sum.length > 0 || right.sum.length > 0)
      throw new InputError("`/` divides only constants", span, "multiply the other side instead");
  }
  const leaf = leaves(expression, scope);
  if (leaf !== undefined) return leaf;
  const value = scope.constant(expression);
  if (typeof value !== "string" && toRational(value).isInteger)
    return constant(toRational(value).numerator);
  const hint = typeof value === "string" ? undefined : "multiply both sides by its denominator";
  throw new InputError(`\`${textOf(span)}\` is not a whole number`, span, hint);
}

export function compare(left: Linear, operator: string, right: Linear): Condition {
  if (operator === "==") return equal(left, right);
  if (operator === "!=") return not(equal(left, right));
  const test = operator === ">=" || operator === "<" ? atLeast(left, right) : atLeast(right, left);
  return operator.endsWith("=") ? test : not(test);
}
