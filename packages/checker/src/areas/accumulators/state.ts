import {
  added,
  type Affine,
  type Condition,
  constantOf,
  copiedBy,
  difference,
  isOrder,
  passes,
  scaled,
  type Test,
  type Variable,
  variableOf,
} from "@myriad/arithmetic/accumulators/model";
import {
  and,
  constantTruth,
  FALSE,
  type FiniteVariable,
  InputError,
  modulo,
  not,
  or,
  Rational,
  TRUE,
  unknownName,
} from "@myriad/core";
import { toRational } from "@myriad/data-words";
import { combine, iff } from "../../elaboration/connectives.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Action } from "../../syntax/automata.js";
import { ARITHMETIC, COMPARATORS, type Expression, textOf } from "../../syntax/expressions.js";

export type Values = ReadonlyMap<string, number | boolean>;

/** What an automaton or reducer declares. */
export interface Memory {
  readonly finite: ReadonlyMap<string, FiniteVariable>;
  readonly variables: readonly Variable[];
}

export function numberOf(expression: Expression, scope: Scope): Rational {
  const value = scope.constant(expression);
  if (typeof value === "string")
    throw new InputError("expected a number, found a string", expression.span);
  return toRational(value);
}

export function comparison(comparator: string, left: Affine, right: Affine): Condition {
  if (comparator === "!=") return not(comparison("==", left, right));
  if (comparator.startsWith(">")) return comparison(comparator.replace(">", "<"), right, left);
  const test: Test = { kind: comparator as "<" | "<=" | "==", form: difference(left, right) };
  // A register that cancels out still makes the test false while it is empty.
  const lost = [...left.terms, ...right.terms].filter(
    ([at]) => at >= 0 && !test.form.terms.some(([own]) => own === at),
  );
  const filled = lost.map(([variable]): Test => ({ kind: "filled", variable }));
  return and([...filled, test.form.terms.length > 0 ? test : passes(test, []) ? TRUE : FALSE]);
}

/** The meaning of expressions at one point of a step, in terms of the memory before it. */
export class State {
  constructor(
    protected readonly memory: Memory,
    readonly values: Values,
    private readonly parameters: ReadonlyMap<string, number> = new Map(),
    readonly updates: ReadonlyMap<number, Affine> = new Map(),
    /** What must hold for the step to come here. */
    readonly guard: Condition = TRUE,
  ) {}

  /** Whether a name has a meaning already, and so does not bind one of the event's values. */
  knows(name: string, scope: Scope): boolean {
    return (
      this.values.has(name) ||
      this.indexOf(name) >= 0 ||
      this.parameters.has(name) ||
      scope.lookup(name) !== undefined
    );
  }

  binding(name: string, place: number): State {
    return new State(
      this.memory,
      this.values,
      new Map(this.parameters).set(name, place),
      this.updates,
      this.guard,
    );
  }

  /** The state, if a condition can hold in it. */
  assuming(condition: Condition): State[] {
    const guard = and([this.guard, condition]);
    return constantTruth(guard) === false
      ? []
      : [new State(this.memory, this.values, this.parameters, this.updates, guard)];
  }

  form(expression: Expression, scope: Scope): Affine {
    const { span } = expression;
    if (expression.kind === "name") return this.named(scope.spell(expression), expression, scope);
    if (expression.kind === "prefix" && expression.operator === "-")
      return scaled(this.form(expression.operand, scope), Rational.of(-1));
    if (expression.kind !== "binary" || !ARITHMETIC.includes(expression.operator))
      return constantOf(numberOf(expression, scope));
    const { operator } = expression;
    const [left, right] = [expression.left, expression.right].map((side) => this.form(side, scope));
    if (operator === "+" || operator === "-")
      return (operator === "+" ? added : difference)(left, right);
    if (operator === "*" && left.terms.length === 0) return scaled(right, left.constant);
    const { constant } = right;
    if (right.terms.length > 0 || (operator === "%" && left.terms.length > 0))
      throw new InputError(
        `\`${textOf(span)}\` is not affine`,
        span,
        "only `*` and `/` by a constant are allowed",
      );
    if (operator === "*") return scaled(left, constant);
    if (constant.numerator === 0n) throw new InputError("division by zero", span);
    if (operator === "/") return scaled(left, Rational.of(1).dividedBy(constant));
    if (!constant.isInteger || !left.constant.isInteger)
      throw new InputError("`%` needs integers", span);
    return constantOf(Rational.of(modulo(left.constant.numerator, constant.numerator)));
  }

  condition(whole: Expression, outer: Scope): Condition {
    return combine(whole, outer, (expression, scope) => this.test(expression, scope));
  }

  /** The test of a pattern: that one of the event's values is what an expression says. */
  equalsValue(place: number, expression: Expression, scope: Scope): Condition {
    const form = this.form(expression, scope);
    if (!this.isComparable(form))
      throw new InputError(
        "a value cannot be compared with an accumulator, or after arithmetic",
        expression.span,
      );
    return comparison("==", variableOf(-1 - place), form);
  }

  /** The states after an action whose right side is read in `before`. A finite variable may fork or block. */
  assigning({ target, operator, value }: Action, scope: Scope, before: State = this): State[] {
    const name = scope.spell(target);
    const [finite, index] = [this.memory.finite.get(name), this.indexOf(name)];
    const having = (own: number | boolean): State =>
      new State(
        this.memory,
        new Map(this.values).set(name, own),
        this.parameters,
        this.updates,
        this.guard,
      );
    if (this.parameters.has(name))
      throw new InputError("a value of the event cannot be assigned", target.span);
    if (finite?.type === "bool") {
      if (operator !== ":=") throw new InputError(`\`${operator}\` needs a number`, target.span);
      const test = before.condition(value, scope);
      return [...having(true).assuming(test), ...having(false).assuming(not(test))];
    }
    if (!finite && index < 0) throw unknownName("variable", name, this.names, target.span);
    const given = before.form(value, scope);
    const form =
      operator === ":="
        ? given
        : added(before.form(target, scope), given, Rational.of(operator === "+=" ? 1 : -1));
    if (finite) {
      if (form.terms.length > 0 || !form.constant.isInteger)
        throw new InputError(
          `\`${name}\` is a finite variable, and takes only integers computed from such`,
          value.span,
        );
      const { numerator } = form.constant;
      return numerator < finite.low || numerator > finite.high ? [] : [having(Number(numerator))];
    }
    if (this.memory.variables[index].isRegister && !this.isComparable(form))
      throw new InputError(
        `\`${name}\` can be compared, so it only takes a copy of a value or a constant`,
        target.span,
        "comparing a computed number would make every question undecidable",
      );
    return [
      new State(
        this.memory,
        this.values,
        this.parameters,
        new Map(this.updates).set(index, form),
        this.guard,
      ),
    ];
  }

  protected get names(): string[] {
    return [
      ...this.values.keys(),
      ...this.memory.variables.map(({ name }) => name),
      ...this.parameters.keys(),
    ];
  }

  protected named(name: string, expression: Expression, scope: Scope): Affine {
    const [place, value, index] = [
      this.parameters.get(name),
      this.values.get(name),
      this.indexOf(name),
    ];
    if (scope.loopValue(name) === undefined) {
      if (place !== undefined) return variableOf(-1 - place);
      if (typeof value === "boolean")
        throw new InputError(`\`${name}\` is true or false, not a number`, expression.span);
      if (value !== undefined) return constantOf(Rational.of(value));
      if (index >= 0) return this.updates.get(index) ?? variableOf(index);
    }
    if (scope.lookup(name) === undefined)
      throw unknownName("name", name, [...this.names, ...scope.names], expression.span);
    return constantOf(numberOf(expression, scope));
  }

  protected test(expression: Expression, scope: Scope): Condition {
    const flag = this.flagOf(expression, scope);
    if (flag !== undefined) return flag;
    if (expression.kind !== "binary" || !COMPARATORS.includes(expression.operator)) {
      if (expression.kind === "name") this.form(expression, scope);
      throw new InputError(
        `expected a condition, found \`${textOf(expression.span)}\``,
        expression.span,
      );
    }
    const { operator, left, right, span } = expression;
    if (
      (operator === "==" || operator === "!=") &&
      [left, right].some((side) => this.flagOf(side, scope))
    ) {
      const same = iff(this.condition(left, scope), this.condition(right, scope), scope, span);
      return operator === "==" ? same : not(same);
    }
    return this.compared(expression, scope);
  }

  protected compared(
    { operator, left, right, span }: Expression & { kind: "binary" },
    scope: Scope,
  ): Condition {
    const sides = [left, right].map((side) => this.form(side, scope));
    const sum = sides
      .flatMap(({ terms }) => terms)
      .find(([at]) => this.memory.variables[at]?.isRegister === false);
    if (sum)
      throw new InputError(
        `the accumulator \`${this.memory.variables[sum[0]].name}\` cannot be compared in a guard`,
        span,
      );
    if (!isOrder(difference(sides[0], sides[1])))
      throw new InputError(
        "values can be compared with each other or with constants, but not after arithmetic",
        span,
      );
    return comparison(operator, sides[0], sides[1]);
  }

  private flagOf(expression: Expression, scope: Scope): Condition | undefined {
    if (expression.kind !== "name") return undefined;
    const name = scope.spell(expression);
    const value =
      expression.word === "true" || expression.word === "false"
        ? name === "true"
        : this.parameters.has(name)
          ? undefined
          : this.values.get(name);
    return typeof value === "boolean" ? (value ? and : or)<Test>([]) : undefined;
  }

  private isComparable(form: Affine): boolean {
    const source = copiedBy(form);
    return (
      form.terms.length === 0 ||
      (source !== undefined && this.memory.variables[source]?.isRegister !== false)
    );
  }

  private indexOf(name: string): number {
    return this.memory.variables.findIndex((variable) => variable.name === name);
  }
}
