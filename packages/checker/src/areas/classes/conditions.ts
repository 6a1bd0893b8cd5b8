import {
  and,
  atomsOf,
  type Combination,
  FALSE,
  InputError,
  mapAtoms,
  not,
  type Span,
  TRUE,
  unknownName,
} from "@myriad/core";
import {
  type Cell,
  type CellTest,
  type Condition,
  type CounterTest,
  hasLevel,
  type Test,
} from "@myriad/data-automata/model";
import type { Term } from "@myriad/register-automata/model";
import { combine } from "../../elaboration/connectives.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import { COMPARATORS, type Expression, type Name, textOf } from "../../syntax/expressions.js";
import { compares } from "../common/claims.js";
import { locationName } from "../common/memory.js";
import type { Terms } from "../registers/terms.js";
import { presburgerGuard } from "./levels.js";

/** The names of one automaton, beyond its registers and variables. */
export interface Memory {
  readonly context: Context;
  readonly cells: readonly Cell[];
  readonly counters: ReadonlyMap<string, number>;
  readonly isGrouped: boolean;
  isDeclared(name: string): boolean;
  /** Hears of each event that `count` names. */
  onLabel(name: string, span: Span): void;
}

/** Where a condition stands. Inside `all`, a cell has empty brackets. */
export type Place = "guard" | "final" | "all";

export function partsOf(expression: Expression): Expression[] {
  const inner =
    "operands" in expression
      ? expression.operands
      : "left" in expression
        ? [expression.left, expression.right]
        : "operand" in expression
          ? [expression.operand]
          : "body" in expression
            ? [expression.body]
            : [];
  return [expression, ...inner.flatMap(partsOf)];
}

const isCall = (
  expression: Expression,
  word: string,
): expression is Expression & { kind: "call" } =>
  expression.kind === "call" && `${expression.callee.parts}` === word;

export const isJump = (expression: Expression): boolean =>
  isCall(expression, "jump") || (expression.kind === "name" && expression.word === "jump");

const isIndexed = (expression: Expression): expression is Name =>
  expression.kind === "name" && expression.index !== undefined;

/** A name without its brackets. */
export const stemOf = (name: Name, scope: Scope): string => scope.spell(name).slice(0, -2);

const mirrored = (comparator: string): string =>
  comparator.replace(/[<>]/, (one) => (one === "<" ? ">" : "<"));

/** A comparison with `bound`, by tests for being at least some number. */
function comparison(
  comparator: string,
  bound: number,
  atLeast: (bound: number) => Condition,
): Condition {
  const [reaches, exceeds] = [atLeast(bound), atLeast(bound + 1)];
  const exactly = and([reaches, not(exceeds)]);
  return {
    "==": exactly,
    "!=": not(exactly),
    ">=": reaches,
    ">": exceeds,
    "<": not(reaches),
    "<=": not(exceeds),
  }[comparator]!;
}

/** Elaborates guards and final conditions. What they share with register automata is left to `terms`. */
export class Conditions {
  constructor(
    private readonly memory: Memory,
    private readonly terms: Terms,
  ) {}

  condition(expression: Expression, scope: Scope, place: Place): Condition {
    return combine<Test>(expression, scope, (atom, inner) => this.atom(atom, inner, place));
  }

  cellOf(name: string, span: Span): number {
    const { cells } = this.memory;
    const cell = cells.findIndex((one) => one.name === name);
    if (cell >= 0) return cell;
    throw unknownName(
      "memory for each value",
      name,
      cells.map((one) => one.name),
      span,
    );
  }

  stateOf(cell: number, expression: Expression, scope: Scope): number {
    const { states = [] } = this.memory.cells[cell];
    const name = locationName(expression, scope) ?? textOf(expression.span);
    if (states.includes(name)) return states.indexOf(name);
    throw unknownName("state", name, states, expression.span);
  }

  /** The value in the brackets of a cell. */
  valueOf(by: string, span: Span, scope: Scope, place: Place): Term | undefined {
    if (place === "all" && by === "") return undefined;
    if (place === "all")
      throw new InputError("inside `all` the brackets are empty, as in `c[]`", span);
    if (by !== "") return this.terms.term({ kind: "name", parts: [by], span }, scope);
    const hint =
      place === "guard" ? "name a value of the step, as in `c[d]`" : "write `all (…)` around it";
    throw new InputError("empty brackets stand for every value, and only inside `all`", span, hint);
  }

  /** A sum of plain counters and a number. */
  linear(expression: Expression, scope: Scope): { sum: Map<number, number>; constant: number } {
    const sum = new Map<number, number>();
    let constant = 0;
    const add = (part: Expression, factor: number): void => {
      if (!this.counts(part, scope)) return void (constant += factor * scope.integer(part));
      if (part.kind === "name") {
        const counter = this.memory.counters.get(scope.spell(part))!;
        return void sum.set(counter, factor + (sum.get(counter) ?? 0));
      }
      if (part.kind === "prefix" && part.operator === "-") return add(part.operand, -factor);
      const { operator = "", left = part, right = part } = part.kind === "binary" ? part : {};
      if (operator === "+" || operator === "-") {
        add(left, factor);
        return add(right, operator === "+" ? factor : -factor);
      }
      const [number, other] = this.counts(left, scope) ? [right, left] : [left, right];
      if (operator === "*" && !this.counts(number, scope))
        return add(other, factor * scope.integer(number));
      throw new InputError("plain counters can only be added up, each times a number", part.span);
    };
    add(expression, 1);
    if ([constant, ...sum.values()].every((number) => Math.abs(number) < 2 ** 52))
      return { sum, constant };
    throw new InputError(
      "beside a memory for each value, numbers stay below 2^52",
      expression.span,
    );
  }

  private counts(expression: Expression, scope: Scope): boolean {
    return partsOf(expression).some(
      (part) => part.kind === "name" && this.memory.counters.has(scope.spell(part)),
    );
  }

  private atom(expression: Expression, scope: Scope, place: Place): Condition {
    const { span } = expression;
    if (isCall(expression, "all")) {
      if (place !== "final")
        throw new InputError("`all` belongs in a `final` line, and does not nest", span);
      if (expression.operands.length !== 1) throw new InputError("`all` takes one condition", span);
      const condition = this.condition(expression.operands[0], scope, "all");
      if (atomsOf(condition).every(({ kind }) => kind === "cell"))
        return { kind: "all", condition: condition as Combination<CellTest> };
      throw new InputError("`all` can speak only of the memory for each value", span);
    }
    const isComparison = expression.kind === "binary" && COMPARATORS.includes(expression.operator);
    if (expression.kind === "quantified" || partsOf(expression).some(isIndexed))
      return (
        (isComparison && this.inState(expression, scope, place)) ||
        this.atLevels(expression, scope, place)
      );
    if (!isComparison) return this.terms.condition(expression, scope);
    const { operator, left, right } = expression;
    for (const [subject, comparator, other] of [
      [left, operator, right],
      [right, mirrored(operator), left],
    ] as const) {
      const isOfRanks =
        isJump(subject) && !this.memory.isDeclared("jump") && scope.lookup("jump") === undefined;
      if (!isOfRanks && !isCall(subject, "count")) continue;
      if (place !== "guard") throw new InputError("this belongs in a guard", subject.span);
      return isOfRanks
        ? this.jump(subject, comparator, other, scope)
        : this.count(subject, comparator, other, scope);
    }
    if (!this.counts(expression, scope)) return this.terms.condition(expression, scope);
    const { sum: factors, constant } = this.linear({ ...expression, operator: "-" }, scope);
    const sign = [...factors.values()].some((factor) => factor > 0) ? 1 : -1;
    const sum = [...factors].flatMap(([counter, factor]) =>
      factor ? [[counter, sign * factor] as const] : [],
    );
    return comparison(sign > 0 ? operator : mirrored(operator), -sign * constant || 0, (bound) => {
      if (bound <= 0 && sum.every(([, factor]) => factor > 0)) return TRUE;
      return sum.length === 0 ? FALSE : ({ kind: "counters", sum, bound } satisfies CounterTest);
    });
  }

  private inState(
    { operator, left, right, span }: Expression & { kind: "binary" },
    scope: Scope,
    place: Place,
  ): Condition | undefined {
    const [subject, other] = isIndexed(left) ? [left, right] : [right, left];
    if (!isIndexed(subject)) return undefined;
    const cell = this.cellOf(stemOf(subject, scope), subject.span);
    if (!this.memory.cells[cell].states) return undefined;
    if (operator !== "==" && operator !== "!=") throw new InputError("states have no order", span);
    const { by } = subject.index!;
    const of = this.valueOf(by ? scope.spell(by) : "", subject.span, scope, place);
    const test: Condition = {
      kind: "cell",
      cell,
      of,
      levels: { kind: "equal", bound: this.stateOf(cell, other, scope) },
    };
    return operator === "==" ? test : not(test);
  }

  private atLevels(expression: Expression, scope: Scope, place: Place): Condition {
    const { subject, levels } = presburgerGuard(expression, scope);
    if (subject === undefined) return hasLevel(levels, 0) ? TRUE : FALSE;
    const cell = this.cellOf(subject.cell, subject.span);
    if (this.memory.cells[cell].states)
      throw new InputError("a `memory` is compared with one of its states", subject.span);
    const of = this.valueOf(subject.by, subject.span, scope, place);
    return mapAtoms(levels, (atom): Condition => ({ kind: "cell", cell, of, levels: atom }));
  }

  private jump(
    subject: Expression,
    comparator: string,
    other: Expression,
    scope: Scope,
  ): Condition {
    const { context, isGrouped } = this.memory;
    if (isGrouped) throw new InputError("a grouped automaton has no `jump`", subject.span);
    requireOrder("jump", context, subject.span);
    const operands = subject.kind === "call" ? subject.operands : [];
    if (operands.length > 1)
      throw new InputError("`jump` takes the number of one value", subject.span);
    const bound = scope.integer(other);
    if (Math.abs(bound) > 1)
      throw new InputError("`jump` can only be compared with -1, 0 or 1", other.span);
    const jumps = [-2, -1, 0, 1, 2].filter((jump) => compares(jump, comparator, bound));
    return { kind: "jump", index: indexOf(operands[0], context, scope), jumps };
  }

  private count(
    subject: Expression,
    comparator: string,
    other: Expression,
    scope: Scope,
  ): Condition {
    if (!this.memory.isGrouped)
      throw new InputError("only a `grouped automaton` can count events", subject.span);
    const [label, surplus] = (subject as Expression & { kind: "call" }).operands;
    if (label?.kind !== "name" || surplus)
      throw new InputError("`count` takes one event", subject.span);
    const name = scope.spell(label);
    this.memory.onLabel(name, label.span);
    return comparison(comparator, scope.integer(other), (bound) =>
      bound <= 0 ? TRUE : { kind: "count", name, bound },
    );
  }
}

export function requireOrder(word: string, { domain }: Context, span: Span): void {
  if (domain !== "order")
    throw new InputError(`\`${word}\` needs \`data order\``, span, "add that line to the file");
}

/** The index of the value that a text counts from 1, and else of the first. */
export function indexOf(number: Expression | undefined, { events }: Context, scope: Scope): number {
  if (number === undefined) return 0;
  const most = Math.max(1, ...events.map(({ parameters }) => parameters.length));
  const index = scope.integer(number) - 1;
  if (index >= 0 && index < most) return index;
  throw new InputError(`the values of an event are numbered from 1 to ${most} here`, number.span);
}
