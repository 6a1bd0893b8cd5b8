import {
  always,
  equal,
  eventually,
  type Formula,
  type Linear,
  minus,
  quantitiesOf,
  termOf,
  variable,
} from "@myriad/arithmetic/semilinear/model";
import { and, FALSE, InputError, not, or, type Span, TRUE } from "@myriad/core";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import { type Expression, type Name, roundsOf, textOf } from "../../syntax/expressions.js";
import { vocabularyOf } from "../ltl/formulas.js";
import {
  compare,
  type Comparison,
  domainOf,
  isComparison,
  linearOf,
  requireNumbers,
} from "./arithmetic.js";
import { type FormulaText, isNumeric, type NumericModel } from "./model.js";

export const COUNT_MODALITIES = {
  prefixes: ["X", "WX", "F", "G", "Y", "O", "H"],
  infixes: ["U", "W", "R", "S"],
  binders: ["exists", "forall", "freeze"],
};

const COUNTS = ["count", "countSame", "countOther"];
const MOST_PARTS = 20_000;
const DATA = termOf({ kind: "data" });

type Terms = ReadonlyMap<string, Linear>;

const once = (right: Formula): Formula => ({ kind: "S", left: TRUE, right });

const OPERATORS: Record<string, (left: Formula, right: Formula) => Formula> = {
  X: (operand) => ({ kind: "X", operand }),
  Y: (operand) => ({ kind: "Y", operand }),
  WX: (operand) => not({ kind: "X", operand: not(operand) }),
  F: eventually,
  G: always,
  O: once,
  H: (operand) => not(once(not(operand))),
  U: (left, right) => ({ kind: "U", left, right }),
  W: (left, right) => ({ kind: "W", left, right }),
  S: (left, right) => ({ kind: "S", left, right }),
  R: (left, right) => not({ kind: "U", left: not(left), right: not(right) }),
};

class FormulaReader {
  private parts = 0;
  private variables = 0;

  constructor(private readonly context: Context) {}

  fresh(): string {
    return `x${this.variables++}`;
  }

  formula(expression: Expression, scope: Scope, terms: Terms): Formula {
    const { span } = expression;
    if (++this.parts > MOST_PARTS)
      throw new InputError(`this expands to a formula of more than ${MOST_PARTS} parts`, span);
    const inner = (part: Expression): Formula => this.formula(part, scope, terms);
    if (isComparison(expression)) return this.comparison(expression as Comparison, scope, terms);
    const other = expression as Expression;
    switch (other.kind) {
      case "name":
        if (other.word === "true" || other.word === "false")
          return other.word === "true" ? TRUE : FALSE;
        return this.named(other, undefined, scope, terms);
      case "junction":
        return (other.operator === "&" ? and : or)(other.operands.map(inner));
      case "for":
        return and(
          roundsOf(other.loop, scope).map((round) => this.formula(other.body, round, terms)),
        );
      case "prefix":
        if (other.operator === "!") return not(inner(other.operand));
        break;
      case "binary": {
        const implies = (left: Expression, right: Expression): Formula =>
          or([not(inner(left)), inner(right)]);
        if (other.operator === "->") return implies(other.left, other.right);
        if (other.operator === "<->")
          return and([implies(other.left, other.right), implies(other.right, other.left)]);
        break;
      }
      case "call": {
        const { operator, operands } = other;
        if (operator === undefined) return this.named(other.callee, operands, scope, terms);
        if (COUNT_MODALITIES.binders.includes(operator))
          return this.bound(operator, operands, scope, terms);
        if (operator in OPERATORS)
          return OPERATORS[operator](...(operands.map(inner) as [Formula, Formula]));
      }
    }
    throw new InputError(`expected a formula, found \`${textOf(span)}\``, span);
  }

  private bound(
    binder: string,
    [first, ...rest]: readonly Expression[],
    scope: Scope,
    terms: Terms,
  ): Formula {
    if (rest.length === 0) return this.formula(first, scope, terms);
    const name = this.fresh();
    const operand = this.bound(
      binder,
      rest,
      scope,
      new Map(terms).set(scope.spell(first as Name), variable(name)),
    );
    if (binder === "forall") return not({ kind: "exists", variable: name, operand: not(operand) });
    return { kind: binder as "exists" | "freeze", variable: name, operand };
  }

  private named(
    callee: Name,
    operands: readonly Expression[] | undefined,
    scope: Scope,
    terms: Terms,
  ): Formula {
    const [name, { span }] = [scope.spell(callee), callee];
    const entity = this.context.entities.get(name);
    const model = entity?.kind === "behaviours" ? entity.behaviours : undefined;
    const value = (operand: Expression): Linear => {
      const term = this.term(operand, scope, terms);
      if (quantitiesOf(term).every(({ kind }) => kind === "variable")) return term;
      throw new InputError("an argument may have only variables and constants", operand.span);
    };
    if (model !== undefined && isNumeric(model) && "formula" in model.numeric) {
      const { parameters, body, scope: own } = model.numeric.formula;
      if (parameters.length !== (operands?.length ?? 0))
        throw new InputError(
          `formula \`${name}\` takes ${parameters.length} value(s), not ${operands?.length ?? 0}`,
          span,
        );
      return this.formula(
        body,
        own,
        new Map(parameters.map((parameter, at) => [parameter, value(operands![at])])),
      );
    }
    if (COUNTS.includes(name) && this.context.eventsNamed(name).length === 0)
      throw new InputError(
        `\`${name}\` is a number, not a formula`,
        span,
        `compare it, as in \`${name}(…) >= 1\``,
      );
    vocabularyOf(this.context).checkEvent(name, operands?.length, span);
    const [given] = operands ?? [];
    const isAny =
      given === undefined ||
      (given.kind === "name" &&
        ["_", "data"].includes(given.word ?? "") &&
        !terms.has(given.word!));
    return and<Formula>([
      { kind: "event", name },
      isAny ? TRUE : equal(DATA, value(given)),
    ]) as Formula;
  }

  private comparison(
    { left, operator, right, span }: Comparison,
    scope: Scope,
    terms: Terms,
  ): Formula {
    const [one, other] = [left, right].map((side) => this.term(side, scope, terms));
    const read = [one, other].flatMap(quantitiesOf);
    if (read.some(({ kind }) => kind === "data") && read.some((quantity) => "operand" in quantity))
      throw new InputError(
        "a comparison that has a count may mention `data` only inside counts",
        span,
        "bind the value first, as in `freeze x.`",
      );
    return compare(one, operator, other);
  }

  private term(whole: Expression, outer: Scope, terms: Terms): Linear {
    return linearOf(whole, outer, (expression, scope) => {
      if (expression.kind === "name") {
        const name = scope.spell(expression);
        const term = terms.get(name) ?? (name === "data" ? DATA : undefined);
        if (term !== undefined || scope.lookup(name) !== undefined) return term;
        throw new InputError(
          `unknown variable \`${name}\``,
          expression.span,
          `bind it, as in \`exists ${name}.\``,
        );
      }
      if (expression.kind !== "call") return undefined;
      const name = scope.spell(expression.callee);
      if (!COUNTS.includes(name) || expression.operands.length !== 1)
        throw new InputError(
          "expected `count`, `countSame` or `countOther` of one formula",
          expression.span,
        );
      const operand = this.formula(expression.operands[0], scope, terms);
      const [all, same] = (["count", "countSame"] as const).map((kind) =>
        termOf({ kind, operand }),
      );
      return name === "count" ? all : name === "countSame" ? same : minus(all, same);
    });
  }
}

/** A definition's formula. Its parameters are free variables. */
export function formulaOf({ parameters, body, scope }: FormulaText, context: Context): Formula {
  requireNumbers(context, body.span);
  const reader = new FormulaReader(context);
  return reader.formula(
    body,
    scope,
    new Map(parameters.map((name) => [name, variable(reader.fresh())])),
  );
}

const mentionsCount = (span: Span): boolean => /\bcount(Same|Other)?\(/.test(textOf(span));

/**
 * Lets an `ltl` definition be read here as well. One that plain LTL could not read is this area's
 * alone, if the file has whole numbers or the formula counts.
 */
export function withCounts<Plain extends object>(
  plain: Plain | undefined,
  name: string,
  formula: FormulaText,
  context: Context,
): Plain | NumericModel | undefined {
  const counts = mentionsCount(formula.body.span) && context.eventsNamed("count").length === 0;
  if (domainOf(context) === undefined && (plain !== undefined || !counts)) return plain;
  const numeric = { context, formula };
  if (plain !== undefined) return { ...plain, numeric };
  formulaOf(formula, context);
  return { kind: "semilinear", name, events: context.events, numeric };
}
