import { FALSE, InputError, not, or, type Span, TRUE, unknownName } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import { requireRatio } from "../ltl/counting-grammar.js";
import {
  checkArity,
  connectives,
  ConstraintResolver,
  textOf,
  type ValueVocabulary,
} from "./constraints.js";
import {
  type DataReference,
  type Definition,
  type Formula,
  type RelationName,
  RELATIONS,
} from "./formula.js";
import { evaluatePredicate, type Predicate } from "./predicate.js";
import { COMPARATORS, type Syntax } from "./syntax.js";

export interface Vocabulary<Scope> extends ValueVocabulary<Scope> {
  definition(name: string): Definition | undefined;
  /** Whether an event or proposition has this name. */
  isLabel(name: string): boolean;
}

const NAMED_RELATIONS: readonly string[] = Object.values(RELATIONS)
  .flat()
  .filter((name) => /^\w/.test(name));

export const SAME_VALUE: Predicate = {
  parameters: ["a", "b"],
  body: {
    kind: "compare",
    comparator: "==",
    left: { kind: "variable", name: "a" },
    right: { kind: "variable", name: "b" },
  },
};

class FormulaResolver<Scope> {
  private readonly bound: [name: string, sort: string][];

  constructor(
    parameters: readonly string[],
    private readonly vocabulary: Vocabulary<Scope>,
    sets: readonly string[],
  ) {
    this.bound = parameters.map((name) => [name, "position"]);
    for (const name of sets) this.bound.push([name, "set"]);
  }

  formula(syntax: Syntax<Scope>, scope: Scope): Formula {
    return connectives(syntax, scope, (part, inner) => this.atom(part, inner));
  }

  private sortOf(syntax: Syntax<Scope>, scope: Scope): string | undefined {
    if (syntax.kind !== "name" || syntax.operands) return undefined;
    const name = syntax.name(scope);
    return this.bound.findLast(([known]) => known === name)?.[1];
  }

  private variable(syntax: Syntax<Scope>, scope: Scope, wanted = "position"): string {
    const sort = this.sortOf(syntax, scope);
    if (syntax.kind === "name" && sort === wanted) return syntax.name(scope);
    if (syntax.kind === "name" && !syntax.operands && sort === undefined) {
      throw unknownName(
        "variable",
        syntax.name(scope),
        this.bound.map(([name]) => name),
        syntax.span,
      );
    }
    throw new InputError(
      `expected a ${wanted} variable, found \`${textOf(syntax.span)}\``,
      syntax.span,
    );
  }

  private atom(syntax: Syntax<Scope>, scope: Scope): Formula {
    if (syntax.kind === "quantifier") return this.quantified(syntax, scope);
    if (syntax.kind === "name") return this.named(syntax, scope);
    if (syntax.kind === "operation") {
      const { operator, operands } = syntax;
      const positions = (): string[] => operands.map((operand) => this.variable(operand, scope));
      if (operator === "<->") {
        const [left, right] = operands.map((operand) => this.formula(operand, scope));
        return { kind: "iff", left, right };
      }
      if (operator === "in") {
        const position = this.variable(operands[0], scope);
        return { kind: "member", position, set: this.variable(operands[1], scope, "set") };
      }
      if (operator === "~") {
        const values = positions().map((position) => ({ position, index: 0 }));
        return { kind: "test", predicate: SAME_VALUE, values };
      }
      if (COMPARATORS.includes(operator)) {
        if (!operands.every((operand) => this.sortOf(operand, scope)))
          return this.test(syntax, scope);
        const [left, right] = operator[0] === ">" ? positions().reverse() : positions();
        const [same, less] = (["==", "<"] as const).map((name): Formula => ({
          kind: "relation",
          name,
          left,
          right,
        }));
        if (operator === "==" || operator === "!=") return operator === "==" ? same : not(same);
        return operator.length === 1 ? less : or([less, same]);
      }
    }
    throw new InputError(`expected a formula, found \`${textOf(syntax.span)}\``, syntax.span);
  }

  private quantified(syntax: Syntax<Scope> & { kind: "quantifier" }, scope: Scope): Formula {
    const { quantifier, sort = "position" as const, span } = syntax;
    if (quantifier === "most" && sort !== "position")
      throw new InputError("`most` counts positions", span);
    const variable = syntax.variable(scope);
    this.bound.push([variable, sort === "position" ? sort : "set"]);
    const body = this.formula(syntax.body, scope);
    const among = syntax.among && this.formula(syntax.among, scope);
    this.bound.pop();
    if (quantifier === "most") {
      const ratio = syntax.ratio && this.ratio(syntax.ratio, scope);
      return {
        kind: "most",
        variable,
        body,
        ...(ratio && { ratio: ratio.value }),
        ...(among && { among }),
      };
    }
    return quantifier === "exists"
      ? { kind: "exists", sort, variable, body }
      : not({ kind: "exists", sort, variable, body: not(body) });
  }

  private ratio(syntax: Syntax<Scope>, scope: Scope): { value: DataValue } {
    const term = new ConstraintResolver(this.vocabulary, () => undefined).term(syntax, scope);
    return { value: requireRatio(term.kind === "value" ? term.value : undefined, syntax.span) };
  }

  private named(syntax: Syntax<Scope> & { kind: "name" }, scope: Scope): Formula {
    const { vocabulary } = this;
    const { operands: given = [], span } = syntax;
    const name = syntax.name(scope);
    const positions = (count: number): string[] => {
      checkArity(name, count, given.length, span);
      return given.map((operand) => this.variable(operand, scope));
    };
    const definition = vocabulary.definition(name);
    if (definition)
      return { kind: "call", definition, operands: positions(definition.parameters.length) };
    if (vocabulary.predicate(name)) return this.test(syntax, scope);
    if ((name === "at" || name === "edge") && (given.length > 1 || !vocabulary.isLabel(name))) {
      checkArity(name, name === "at" ? 2 : 3, given.length, span);
      const [first, ...rest] = given;
      if (first.kind !== "name" || first.operands)
        throw new InputError(`expected a ${name === "at" ? "process" : "structure"}`, first.span);
      const [left, right = left] = rest.map((operand) => this.variable(operand, scope));
      const of = first.name(scope);
      return {
        kind: "relation",
        name,
        of: name === "edge" && of === "_" ? undefined : of,
        left,
        right,
      };
    }
    const isOfValues = (RELATIONS.dataWords as readonly string[]).includes(name);
    if (isOfValues && (given.length > 1 || !vocabulary.isLabel(name))) {
      if (given.length !== 3) checkArity(name, 2, given.length, span);
      if (name === "nextValue") vocabulary.require("order", span);
      const [left, right] = given.slice(0, 2).map((operand) => this.variable(operand, scope));
      const index = this.index(given[2], scope);
      return { kind: "relation", name: name as RelationName, left, right, ...(index && { index }) };
    }
    if (NAMED_RELATIONS.includes(name) && (given.length === 2 || !vocabulary.isLabel(name))) {
      const [left, right] = positions(2);
      return { kind: "relation", name: name as RelationName, left, right };
    }
    if (vocabulary.isLabel(name)) return { kind: "label", name, position: positions(1)[0] };
    const known = [...vocabulary.names(), ...NAMED_RELATIONS];
    throw unknownName("event, relation or formula", name, known, span);
  }

  /** The index of the value that a text counts from 1. */
  private index(which: Syntax<Scope> | undefined, scope: Scope): number {
    if (which === undefined) return 0;
    const term = new ConstraintResolver(this.vocabulary, () => undefined).term(which, scope);
    if (term.kind === "value" && typeof term.value === "number" && term.value >= 1)
      return term.value - 1;
    throw new InputError("the values of a position are numbered from 1", which.span);
  }

  private test(syntax: Syntax<Scope>, scope: Scope): Formula {
    const values: DataReference[] = [];
    const resolver: ConstraintResolver<Scope> = new ConstraintResolver(
      this.vocabulary,
      (part, inner) => {
        if (this.sortOf(part, inner)) throw notAValue(part.span);
        if (part.name(inner) !== "data" || !part.operands) return undefined;
        const [where, which, surplus] = part.operands;
        if (where === undefined || surplus) checkArity("data", 1, part.operands.length, part.span);
        const [index, position] = [this.index(which, inner), this.variable(where, inner)];
        const known = values.findIndex((one) => one.position === position && one.index === index);
        return {
          kind: "variable",
          name: `v${known >= 0 ? known + 1 : values.push({ position, index })}`,
        };
      },
    );
    const body = resolver.constraint(syntax, scope);
    const predicate = { parameters: values.map((_, at) => `v${at + 1}`), body };
    const truth = values.length === 0 ? evaluatePredicate(predicate, []) : undefined;
    return truth === undefined ? { kind: "test", predicate, values } : truth ? TRUE : FALSE;
  }
}

function notAValue(span: Span): InputError {
  const hint = "the value at a position x is `data(x)`, and its neighbour is named by `next(x, y)`";
  return new InputError(`\`${textOf(span)}\` is no value`, span, hint);
}

/** Its free variables are the positions `parameters`, and `sets`. @throws InputError */
export function resolveFormula<Scope>(
  parameters: readonly string[],
  syntax: Syntax<Scope>,
  scope: Scope,
  vocabulary: Vocabulary<Scope>,
  sets: readonly string[] = [],
): Formula {
  return new FormulaResolver(parameters, vocabulary, sets).formula(syntax, scope);
}
