import {
  type Combination,
  constantTruth,
  FALSE,
  type FiniteVariable,
  InputError,
  type IntegerExpression,
  type IntegerOperator,
  not,
  TRUE,
  unknownName,
} from "@myriad/core";
import { type DataValue, sameValue } from "@myriad/data-words";
import {
  type Comparator,
  compare,
  type Condition,
  type ConditionAtom,
  literal,
  next,
  parameter,
  register,
  type RegisterAutomaton,
  type Term,
  testVariables,
} from "@myriad/register-automata/model";
import { combine, iff } from "../../elaboration/connectives.js";
import type { Scope } from "../../elaboration/scope.js";
import {
  ARITHMETIC,
  COMPARATORS,
  type Expression,
  type Name,
  textOf,
} from "../../syntax/expressions.js";
import { compares } from "../common/claims.js";
import { locationName } from "../common/memory.js";

/** The names that an automaton's guards, actions and conditions can use. */
export interface Vocabulary {
  readonly registers: ReadonlyMap<string, number>;
  readonly variables: ReadonlyMap<string, FiniteVariable & { readonly index: number }>;
  readonly ordered: boolean;
  /** Hears of each literal used as data, and may refuse it. */
  onLiteral(value: DataValue, expression: Expression): void;
  /** Reads atoms of another area. That area has to take them out of the condition again. */
  foreignAtom?(
    expression: Expression,
    scope: Scope,
    terms: Terms,
  ): { readonly kind: string } | undefined;
}

export interface Position {
  /** The names that the step's pattern binds. */
  readonly parameters?: ReadonlyMap<string, number>;
  /** Given in a condition, where a location's name is an atom. */
  readonly locations?: readonly string[];
  /** What a register's name means. In `initially` it is the new value, since there is no old one. */
  readonly registers?: "old, primed new" | "new";
}

type Sort = "constant" | "data" | "integer" | "bool";

/** Elaborates expressions over registers, variables and an event's values. */
export class Terms {
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly position: Position = {},
  ) {}

  condition(expression: Expression, scope: Scope): Condition {
    return combine<ConditionAtom>(expression, scope, (atom, inner) => this.atom(atom, inner));
  }

  term(expression: Expression, scope: Scope): Term {
    const { span } = expression;
    if (expression.kind === "primed") {
      if (this.position.registers === undefined)
        throw new InputError("only a guard can use a new value", span);
      const name = scope.spell(expression.operand);
      const index = this.vocabulary.registers.get(name);
      if (index === undefined)
        throw unknownName("register", name, this.vocabulary.registers.keys(), span);
      return next(index);
    }
    const sort = this.sortOf(expression, scope);
    if (sort === "constant") {
      const value = scope.constant(expression);
      this.vocabulary.onLiteral(value, expression);
      return literal(value);
    }
    if (sort !== "data") {
      throw new InputError(
        `\`${textOf(span)}\` is no data value`,
        span,
        "variables and data values do not mix",
      );
    }
    const name = scope.spell(expression as Name);
    const bound = this.position.parameters?.get(name);
    if (bound !== undefined) return parameter(bound);
    return (this.position.registers === "new" ? next : register)(
      this.vocabulary.registers.get(name)!,
    );
  }

  integer(expression: Expression, scope: Scope): IntegerExpression {
    const sort = this.sortOf(expression, scope);
    if (sort === "constant") return scope.integer(expression);
    if (sort === "integer" && expression.kind === "name") {
      return { variable: this.vocabulary.variables.get(scope.spell(expression))!.index };
    }
    if (sort === "integer" && expression.kind === "prefix") {
      return { operator: "-", left: 0, right: this.integer(expression.operand, scope) };
    }
    if (sort === "integer" && expression.kind === "binary" && expression.operator !== "/") {
      const [left, right] = [
        this.integer(expression.left, scope),
        this.integer(expression.right, scope),
      ];
      if (expression.operator === "%" && right === 0)
        throw new InputError("division by zero", expression.span);
      return { operator: expression.operator as IntegerOperator, left, right };
    }
    const hint = "variables are computed from variables and integers, with + - * %";
    throw new InputError(
      `expected an integer, found \`${textOf(expression.span)}\``,
      expression.span,
      hint,
    );
  }

  boolean(expression: Expression, scope: Scope): IntegerExpression {
    const convert = (part: Condition): IntegerExpression => {
      const truth = constantTruth(part);
      if (truth !== undefined) return Number(truth);
      if (part.kind === "variables") return part.test;
      if (part.kind === "not") return { operator: "==", left: convert(part.operand), right: 0 };
      if (part.kind === "and" || part.kind === "or") {
        const operator = part.kind === "and" ? "&" : "|";
        return part.operands.map(convert).reduce((left, right) => ({ operator, left, right }));
      }
      const hint = "write two transitions, with the comparison and its negation as guards";
      throw new InputError("a variable cannot be computed from data values", expression.span, hint);
    };
    return convert(this.condition(expression, scope));
  }

  private sortOf(expression: Expression, scope: Scope): Sort {
    switch (expression.kind) {
      case "literal":
        return "constant";
      case "primed":
        return "data";
      case "name":
        return this.sortOfName(expression, scope);
      case "prefix":
        return expression.operator === "!"
          ? "bool"
          : this.sortOfArithmetic([expression.operand], scope);
      case "binary":
        if (!ARITHMETIC.includes(expression.operator)) return "bool";
        return this.sortOfArithmetic([expression.left, expression.right], scope);
      default:
        return "bool";
    }
  }

  private sortOfArithmetic(operands: readonly Expression[], scope: Scope): Sort {
    const sorts = operands.map((operand) => this.sortOf(operand, scope));
    const data = operands[sorts.indexOf("data")];
    if (data === undefined)
      return sorts.every((sort) => sort === "constant") ? "constant" : "integer";
    throw new InputError(
      `\`${textOf(data.span)}\` is a data value, and those have no arithmetic`,
      data.span,
    );
  }

  private sortOfName(expression: Name, scope: Scope): Sort {
    if (expression.word === "true" || expression.word === "false") return "bool";
    const { registers, variables } = this.vocabulary;
    const { parameters = new Map<string, number>(), locations = [] } = this.position;
    const name = scope.spell(expression);
    if (scope.loopValue(name) !== undefined) return "constant";
    if (parameters.has(name) || registers.has(name)) return "data";
    const sort =
      variables.get(name)?.type ?? (scope.lookup(name) === undefined ? undefined : "constant");
    if (sort !== undefined) return sort;
    if (locations.includes(name)) return "bool";
    const known = [...parameters.keys(), ...registers.keys(), ...variables.keys(), ...scope.names];
    throw unknownName("register, variable or value", name, known, expression.span);
  }

  private atom(expression: Expression, scope: Scope): Combination<ConditionAtom> {
    if (expression.kind === "binary" && COMPARATORS.includes(expression.operator)) {
      return this.comparison(expression, scope);
    }
    const foreign = this.vocabulary.foreignAtom?.(expression, scope, this);
    if (foreign !== undefined) return foreign as ConditionAtom;
    const { span } = expression;
    const { locations } = this.position;
    const name = locationName(expression, scope);
    const variable = name === undefined ? undefined : this.vocabulary.variables.get(name);
    const location = name === undefined ? -1 : (locations?.indexOf(name) ?? -1);
    if (variable?.type === "bool") {
      if (location >= 0)
        throw new InputError(`\`${name}\` is both a location and a variable`, span);
      return testVariables({ variable: variable.index });
    }
    if (location >= 0) return { kind: "at", location };
    if (name !== undefined && variable === undefined && !this.vocabulary.registers.has(name)) {
      const flags = [...this.vocabulary.variables.values()].filter(({ type }) => type === "bool");
      const known = [...(locations ?? []), ...flags.map((flag) => flag.name)];
      throw unknownName(locations ? "location" : "Boolean variable", name, known, span);
    }
    throw new InputError(
      `\`${textOf(span)}\` is neither true nor false`,
      span,
      "compare it with something",
    );
  }

  private comparison(
    { operator, left, right, span }: Expression & { kind: "binary" },
    scope: Scope,
  ): Condition {
    const sorts = [this.sortOf(left, scope), this.sortOf(right, scope)];
    const orders = operator !== "==" && operator !== "!=";
    const signed = (same: Condition): Condition => (operator === "==" ? same : not(same));
    if (sorts.includes("data")) {
      if (orders && !this.vocabulary.ordered) {
        throw new InputError(
          `\`${operator}\` on data values needs \`data order\``,
          span,
          "add that line to the file",
        );
      }
      return compare(this.term(left, scope), operator as Comparator, this.term(right, scope));
    }
    if (sorts.includes("bool")) {
      if (orders || sorts[0] !== sorts[1]) {
        throw new InputError(
          "a truth value can only be compared with another, by `==` or `!=`",
          span,
        );
      }
      return signed(iff(this.condition(left, scope), this.condition(right, scope), scope, span));
    }
    if (sorts.includes("integer")) {
      const [low, high] = operator.startsWith(">") ? [right, left] : [left, right];
      const normal = operator.replace(">", "<") as IntegerOperator;
      return testVariables({
        operator: normal,
        left: this.integer(low, scope),
        right: this.integer(high, scope),
      });
    }
    const [one, other] = [scope.constant(left), scope.constant(right)];
    if (!orders) return signed(sameValue(one, other) ? TRUE : FALSE);
    if (typeof one === "string" || typeof other === "string")
      throw new InputError("strings have no order", span);
    return compares(one, operator, other) ? TRUE : FALSE;
  }
}

/** For conditions on the configurations of a finished automaton. */
export function conditionTerms(
  { registers, variables, locations }: RegisterAutomaton,
  ordered: boolean,
  foreignAtom?: Vocabulary["foreignAtom"],
): Terms {
  return new Terms(
    {
      registers: new Map(registers.map((name, index) => [name, index])),
      variables: new Map(
        variables.map((variable, index) => [variable.name, { ...variable, index }]),
      ),
      ordered,
      onLiteral(value, { span }) {
        if (ordered && typeof value === "string")
          throw new InputError("ordered values are numbers", span);
      },
      foreignAtom,
    },
    { locations },
  );
}
