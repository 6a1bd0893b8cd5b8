import { and, type Combination, FALSE, getOrCreate, not, or, type Span, TRUE } from "@myriad/core";
import type { Expression } from "../syntax/expressions.js";
import type { Scope } from "./scope.js";

interface Tagged {
  readonly kind: string;
}

const sizes = new WeakMap<object, number>();

/** The size of a combination as a tree, which is what every later pass pays for shared parts. */
export function treeSize(node: Combination<Tagged>): number {
  const parts = "operands" in node ? node.operands : "operand" in node ? [node.operand] : undefined;
  if (parts === undefined) return 1;
  return getOrCreate(sizes, node, () => parts.reduce((sum, part) => sum + treeSize(part), 1));
}

export function iff<Atom extends Tagged>(
  left: Combination<Atom>,
  right: Combination<Atom>,
  scope: Scope,
  span: Span,
): Combination<Atom> {
  scope.expansion.spend(treeSize(left) + treeSize(right), span);
  return or([and([left, right]), and([not(left), not(right)])]);
}

/** Elaborates the Boolean structure that guards, conditions and sets of behaviours share. */
export function combine<Atom extends Tagged>(
  expression: Expression,
  scope: Scope,
  atom: (expression: Expression, scope: Scope) => Combination<Atom>,
): Combination<Atom> {
  const inner = (part: Expression): Combination<Atom> => combine(part, scope, atom);
  switch (expression.kind) {
    case "name":
      if (expression.word === "true") return TRUE;
      return expression.word === "false" ? FALSE : atom(expression, scope);
    case "prefix":
      return expression.operator === "!" ? not(inner(expression.operand)) : atom(expression, scope);
    case "junction":
      return (expression.operator === "&" ? and : or)(expression.operands.map(inner));
    case "for": {
      const parts: Combination<Atom>[] = [];
      scope.repeat(expression.loop, (round) => parts.push(combine(expression.body, round, atom)));
      return and(parts);
    }
    case "binary": {
      const { operator, left, right, span } = expression;
      if (operator === "->") return or([not(inner(left)), inner(right)]);
      return operator === "<->"
        ? iff(inner(left), inner(right), scope, span)
        : atom(expression, scope);
    }
    default:
      return atom(expression, scope);
  }
}
