import { constantTruth, FALSE, InputError, modulo, not, TRUE, unknownName } from "@myriad/core";
import {
  compareSum,
  type Condition,
  type Inequality,
  toCount,
  vectorOf,
} from "@myriad/counter-systems/model";
import { type DataValue, toRational } from "@myriad/data-words";
import { combine, iff } from "../../elaboration/connectives.js";
import type { Scope } from "../../elaboration/scope.js";
import { COMPARATORS, type Expression, textOf } from "../../syntax/expressions.js";
import { locationName } from "../common/memory.js";
import type { Control } from "./model.js";

/** A sum of counters with factors, and a constant. */
export interface Linear {
  readonly terms: readonly (readonly [place: number, factor: bigint])[];
  readonly constant: bigint;
}

const scaled = ({ terms, constant }: Linear, by: bigint): Linear => ({
  terms: terms.map(([place, factor]) => [place, factor * by]),
  constant: constant * by,
});

export function integerOf(value: DataValue, { span }: Expression): bigint {
  const number = typeof value === "string" ? undefined : toRational(value);
  if (number?.isInteger) return number.numerator;
  throw new InputError(`expected an integer, found \`${textOf(span)}\``, span);
}

export interface Names {
  readonly places: ReadonlyMap<string, number>;
  /** In an automaton, where it is. Its variables then count as constants. */
  readonly control?: Omit<Control, "place">;
  /** Given in a condition, where a location's name is an atom. */
  readonly locations?: readonly string[];
  readonly target?: Condition;
}

/** Elaborates sums and conditions over counters. */
export class LinearTerms {
  /** Whether anything so far depended on the control. */
  usedControl = false;

  constructor(private readonly names: Names) {}

  sum(expression: Expression, scope: Scope): Linear {
    const { span } = expression;
    if (expression.kind === "name") return this.named(expression, scope);
    if (expression.kind === "prefix" && expression.operator === "-")
      return scaled(this.sum(expression.operand, scope), -1n);
    if (expression.kind !== "binary" || !["+", "-", "*", "%"].includes(expression.operator)) {
      return { terms: [], constant: integerOf(scope.constant(expression), expression) };
    }
    const { operator } = expression;
    const [left, right] = [this.sum(expression.left, scope), this.sum(expression.right, scope)];
    if (operator === "+" || operator === "-") {
      const { terms, constant } = scaled(right, operator === "+" ? 1n : -1n);
      return { terms: [...left.terms, ...terms], constant: left.constant + constant };
    }
    if (operator === "*" && left.terms.length === 0) return scaled(right, left.constant);
    if (operator === "*" && right.terms.length === 0) return scaled(left, right.constant);
    if (left.terms.length + right.terms.length > 0) {
      throw new InputError(`\`${textOf(span)}\` is not linear in the counters`, span);
    }
    return { terms: [], constant: modulo(left.constant, right.constant) };
  }

  number(expression: Expression, scope: Scope): bigint {
    const { terms, constant } = this.sum(expression, scope);
    if (terms.length === 0) return constant;
    throw new InputError("this must not depend on a counter", expression.span);
  }

  condition(expression: Expression, scope: Scope): Condition {
    return combine<Inequality>(expression, scope, (atom, inner) => this.atom(atom, inner));
  }

  truth(expression: Expression, scope: Scope): boolean {
    const truth = constantTruth(this.condition(expression, scope));
    if (truth === undefined)
      throw new InputError("this must not depend on a counter", expression.span);
    return truth;
  }

  private variable(name: string): bigint | boolean | undefined {
    const value = this.names.control?.values.get(name);
    this.usedControl ||= value !== undefined;
    return value;
  }

  private named(expression: Expression & { kind: "name" }, scope: Scope): Linear {
    const { places, control } = this.names;
    const name = scope.spell(expression);
    const isOwn = scope.loopValue(name) === undefined;
    if (isOwn && places.has(name)) return { terms: [[places.get(name)!, 1n]], constant: 0n };
    const value = (isOwn ? this.variable(name) : undefined) ?? scope.lookup(name);
    if (typeof value === "boolean")
      throw new InputError(`\`${name}\` is true or false, and no number`, expression.span);
    if (value !== undefined)
      return {
        terms: [],
        constant: typeof value === "bigint" ? value : integerOf(value, expression),
      };
    const known = [...places.keys(), ...(control?.values.keys() ?? []), ...scope.names];
    throw unknownName(control ? "counter or variable" : "place", name, known, expression.span);
  }

  private isTruthValue(expression: Expression, scope: Scope): boolean {
    if (expression.kind === "name") {
      return (
        /^(true|false)$/.test(expression.word ?? "") ||
        typeof this.variable(scope.spell(expression)) === "boolean"
      );
    }
    if (expression.kind === "prefix") return expression.operator === "!";
    return (
      expression.kind === "junction" ||
      (expression.kind === "binary" && COMPARATORS.includes(expression.operator))
    );
  }

  private atom(expression: Expression, scope: Scope): Condition {
    const { span } = expression;
    if (expression.kind === "binary" && COMPARATORS.includes(expression.operator)) {
      const { operator, left, right } = expression;
      if ((operator === "==" || operator === "!=") && this.isTruthValue(left, scope)) {
        const same = iff(this.condition(left, scope), this.condition(right, scope), scope, span);
        return operator === "==" ? same : not(same);
      }
      const [one, other] = [this.sum(left, scope), scaled(this.sum(right, scope), -1n)];
      return compareSum(
        vectorOf([...one.terms, ...other.terms]),
        operator,
        toCount(-one.constant - other.constant),
      );
    }
    const { places, control, locations, target } = this.names;
    const name = locationName(expression, scope) ?? "";
    const value = this.variable(name);
    if (typeof value === "boolean") return value ? TRUE : FALSE;
    if (locations?.includes(name)) {
      this.usedControl = true;
      return name === control?.location ? TRUE : FALSE;
    }
    if (name === "target" && target !== undefined) return target;
    if (name !== "" && value === undefined && !places.has(name)) {
      throw unknownName(locations ? "location" : "place", name, locations ?? places.keys(), span);
    }
    const hint = `compare it, as in \`${textOf(span)} >= 1\``;
    throw new InputError(`\`${textOf(span)}\` is neither true nor false`, span, hint);
  }
}
