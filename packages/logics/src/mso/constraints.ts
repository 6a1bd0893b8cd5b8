import {
  and,
  type Combination,
  FALSE,
  InputError,
  not,
  or,
  Rational,
  type Span,
  TRUE,
  unknownName,
} from "@myriad/core";
import { type DataValue, dataValue, toRational } from "@myriad/data-words";
import {
  calculate,
  type Comparator,
  type Constraint,
  type Operator,
  type Predicate,
  type Term,
} from "./predicate.js";
import { COMPARATORS, type Syntax } from "./syntax.js";

/** What a data domain may lack. */
export type Feature = "strings" | "order" | "arithmetic" | "remainders" | "sets";

/** What the names in a constraint may stand for, besides its variables. */
export interface ValueVocabulary<Scope> {
  constant(name: string, scope: Scope): DataValue | undefined;
  predicate(name: string): Predicate | undefined;
  /** For hints. */
  names(): Iterable<string>;
  /** @throws InputError if the data domain lacks the feature. */
  require(feature: Feature, span: Span): void;
}

export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, Math.min(end, start + 60)).replace(/\s+/g, " ");
}

/** Resolves `!`, `&`, `|`, `->` and `for`, and leaves the rest to `atom`. */
export function connectives<Scope, Atom extends { readonly kind: string }>(
  syntax: Syntax<Scope>,
  scope: Scope,
  atom: (syntax: Syntax<Scope>, scope: Scope) => Combination<Atom>,
): Combination<Atom> {
  if (syntax.kind === "truth") return syntax.value ? TRUE : FALSE;
  if (syntax.kind === "for") {
    return and(syntax.rounds(scope).map((round) => connectives(syntax.body, round, atom)));
  }
  if (syntax.kind !== "operation" || !["!", "&", "|", "->"].includes(syntax.operator)) {
    return atom(syntax, scope);
  }
  const parts = syntax.operands.map((operand) => connectives(operand, scope, atom));
  if (syntax.operator === "->") return or([not(parts[0]), parts[1]]);
  return syntax.operator === "!" ? not(parts[0]) : syntax.operator === "&" ? and(parts) : or(parts);
}

export function checkArity(name: string, wanted: number, given: number, span: Span): void {
  if (wanted === given) return;
  throw new InputError(`\`${name}\` takes ${wanted} argument(s), not ${given}`, span);
}

/** Turns syntax into terms and constraints. */
export class ConstraintResolver<Scope> {
  private readonly bound: [name: string, sort: "value" | "set"][] = [];

  /** @param free The term for a name or call that the host gives a meaning, such as a parameter. */
  constructor(
    private readonly vocabulary: ValueVocabulary<Scope>,
    private readonly free: (
      syntax: Syntax<Scope> & { kind: "name" },
      scope: Scope,
    ) => Term | undefined,
  ) {}

  constraint(syntax: Syntax<Scope>, scope: Scope): Constraint {
    return connectives(syntax, scope, (part, inner) => this.atom(part, inner));
  }

  term(syntax: Syntax<Scope>, scope: Scope): Term {
    const { span } = syntax;
    if (syntax.kind === "literal") return this.value(syntax.value, span);
    if (syntax.kind === "name") {
      const name = syntax.name(scope);
      if (!syntax.operands && this.sortOf(name) === "value") return { kind: "variable", name };
      const term = this.sortOf(name) ? undefined : this.free(syntax, scope);
      if (term !== undefined) return term;
      if (!syntax.operands && !this.sortOf(name)) {
        const value = this.vocabulary.constant(name, scope);
        if (value !== undefined) return this.value(value, span);
        throw unknownName(
          "value",
          name,
          this.bound.map(([known]) => known),
          span,
        );
      }
    }
    if (syntax.kind !== "operation" || !"+-*/%".includes(syntax.operator)) {
      throw new InputError(`expected a value, found \`${textOf(span)}\``, span);
    }
    const operands = syntax.operands.map((operand) => this.term(operand, scope));
    if (operands.some((one) => one.kind === "value" && typeof one.value === "string")) {
      throw new InputError(`\`${syntax.operator}\` needs numbers, not strings`, span);
    }
    const [left, right] = operands.length === 1 ? [this.value(0, span), operands[0]] : operands;
    return this.arithmetic(syntax.operator, left, right, span);
  }

  private arithmetic(operator: string, left: Term, right: Term, span: Span): Term {
    const divisor = right.kind === "value" ? toRational(right.value) : undefined;
    if (operator === "/") {
      if (!divisor?.numerator)
        throw new InputError("`/` needs a constant other than 0 on its right", span);
      return this.arithmetic(
        "*",
        left,
        this.value(dataValue(Rational.of(1).dividedBy(divisor)), span),
        span,
      );
    }
    if (operator === "%" && !(divisor?.isInteger && divisor.numerator > 0n)) {
      throw new InputError("`%` needs a positive whole constant on its right", span);
    }
    if (left.kind === "value" && right.kind === "value") {
      return this.value(calculate(operator as Operator, left.value, right.value), span);
    }
    this.vocabulary.require(operator === "%" ? "remainders" : "arithmetic", span);
    return { kind: "arithmetic", operator: operator as Operator, left, right };
  }

  private value(value: DataValue, span: Span): Term {
    if (typeof value === "string") this.vocabulary.require("strings", span);
    return { kind: "value", value };
  }

  private sortOf(name: string): "value" | "set" | undefined {
    return this.bound.findLast(([known]) => known === name)?.[1];
  }

  private atom(syntax: Syntax<Scope>, scope: Scope): Constraint {
    const { vocabulary } = this;
    const { span } = syntax;
    if (syntax.kind === "quantifier" && syntax.quantifier !== "most" && syntax.sort !== "chain") {
      const [variable, sort] = [syntax.variable(scope), syntax.sort ?? ("value" as const)];
      if (sort === "set") vocabulary.require("sets", span);
      this.bound.push([variable, sort]);
      const body = this.constraint(syntax.body, scope);
      this.bound.pop();
      return syntax.quantifier === "exists"
        ? { kind: "exists", sort, variable, body }
        : not({ kind: "exists", sort, variable, body: not(body) });
    }
    if (syntax.kind === "name") {
      const name = syntax.name(scope);
      const predicate = vocabulary.predicate(name);
      if (predicate === undefined) throw unknownName("predicate", name, vocabulary.names(), span);
      const operands = (syntax.operands ?? []).map((operand) => this.term(operand, scope));
      checkArity(name, predicate.parameters.length, operands.length, span);
      return { kind: "call", predicate, operands };
    }
    if (syntax.kind === "operation") {
      const { operator, operands } = syntax;
      if (operator === "<->") {
        const [left, right] = operands.map((operand) => this.constraint(operand, scope));
        return { kind: "iff", left, right };
      }
      if (operator === "in") {
        const set =
          operands[1].kind === "name" && !operands[1].operands ? operands[1].name(scope) : "";
        if (this.sortOf(set) !== "set")
          throw new InputError("expected a set variable", operands[1].span);
        return { kind: "member", element: this.term(operands[0], scope), set };
      }
      if (COMPARATORS.includes(operator)) {
        const [left, right] = operands.map((operand) => this.term(operand, scope));
        const isNumber = (term: Term): boolean =>
          term.kind === "value" && typeof term.value !== "string";
        if (/[<>]/.test(operator) && !(isNumber(left) && isNumber(right)))
          vocabulary.require("order", span);
        return { kind: "compare", comparator: operator as Comparator, left, right };
      }
    }
    throw new InputError(`expected a condition on values, found \`${textOf(span)}\``, span);
  }
}

/** @throws InputError */
export function resolvePredicate<Scope>(
  parameters: readonly string[],
  syntax: Syntax<Scope>,
  scope: Scope,
  vocabulary: ValueVocabulary<Scope>,
): Predicate {
  const resolver = new ConstraintResolver(vocabulary, ({ name: spell, operands }, inner) => {
    const name = spell(inner);
    return !operands && parameters.includes(name) ? { kind: "variable", name } : undefined;
  });
  return { parameters, body: resolver.constraint(syntax, scope) };
}
