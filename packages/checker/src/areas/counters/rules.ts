import { and, constantTruth, InputError, unknownName } from "@myriad/core";
import {
  type Assignment,
  atLeast,
  type Condition,
  type Place,
  type Rule,
  toCount,
  vectorOf,
} from "@myriad/counter-systems/model";
import type { Scope } from "../../elaboration/scope.js";
import type { Action, Declared } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import { integerOf, type Linear, type LinearTerms } from "./linear.js";

const isAny = (expression: Expression, scope: Scope): boolean =>
  expression.kind === "name" && expression.word === "any" && scope.lookup("any") === undefined;

export function naturalOf(expression: Expression, scope: Scope): bigint {
  const value = integerOf(scope.constant(expression), expression);
  if (value < 0n) throw new InputError("a number of tokens cannot be negative", expression.span);
  return value;
}

/** Reads `p`, `p = 3`, `p = any`, or `p: 1..5` and `p: 1..any` for a choice of start values. */
export function declarePlace(
  name: string,
  { subject, type, value }: Declared,
  scope: Scope,
  keyword: string,
): Place {
  if (type === "bool" || (type && value))
    throw new InputError(`\`${name}\` takes a number, \`any\` or a range`, subject.span);
  const [low, high] = type ? [type.low, type.high] : [value, value];
  const least = low === undefined || (!type && isAny(low, scope)) ? 0n : naturalOf(low, scope);
  const most = high === undefined ? 0n : isAny(high, scope) ? undefined : naturalOf(high, scope);
  if (most !== undefined && most < least)
    throw new InputError(`the range of \`${name}\` is empty`, subject.span);
  const fault = (["lossy", "gainy"] as const).find((word) => keyword.startsWith(word));
  return { name, least: toCount(least), most: most === undefined ? most : toCount(most), fault };
}

export type Tokens = Linear["terms"];

/** Makes one rule of a step that removes `left`, acts on what remains, and adds `right`. */
export class RuleBuilder {
  private readonly changes = new Map<number, Linear>();

  constructor(
    private readonly places: ReadonlyMap<string, number>,
    private readonly terms: LinearTerms,
  ) {}

  act({ target, operator, value }: Action, scope: Scope): void {
    const name = scope.spell(target);
    const place = this.places.get(name);
    if (place === undefined)
      throw unknownName("counter or place", name, this.places.keys(), target.span);
    if (this.changes.has(place))
      throw new InputError(`\`${name}\` is changed twice in one step`, target.span);
    const { terms, constant } = this.terms.sum(value, scope);
    const sign = operator === "-=" ? -1n : 1n;
    const own: Tokens = operator === ":=" ? [] : [[place, 1n]];
    const all = [...own, ...terms.map(([source, factor]) => [source, sign * factor] as const)];
    if (vectorOf(all).some((entry, at) => at % 2 === 1 && entry < 0)) {
      throw new InputError("a counter can be added to another, but not subtracted", value.span);
    }
    this.changes.set(place, { terms: all, constant: sign * constant });
  }

  build(name: string, left: Tokens, right: Tokens, guard: Condition): Rule {
    const total = (tokens: Tokens, place: number): bigint =>
      tokens.reduce((sum, [other, count]) => (other === place ? sum + count : sum), 0n);
    const needs = [...left];
    const delta = [...right, ...left.map(([place, count]) => [place, -count] as const)];
    const assignments: Assignment[] = [];
    const stayNatural: Condition[] = [];
    for (const [place, change] of this.changes) {
      const sum = vectorOf(change.terms);
      if (sum.length === 2 && sum[0] === place && sum[1] === 1) {
        delta.push([place, change.constant]);
        if (change.constant < 0n) needs.push([place, -change.constant]);
        continue;
      }
      const removed = change.terms.reduce(
        (all, [source, factor]) => all + factor * total(left, source),
        0n,
      );
      if (change.constant < 0n) stayNatural.push(atLeast(sum, toCount(removed - change.constant)));
      assignments.push({
        place,
        sum,
        constant: toCount(change.constant - removed + total(right, place)),
      });
    }
    const whole = and([guard, ...stayNatural]);
    return {
      name,
      needs: vectorOf(needs),
      delta: vectorOf(
        delta.filter(([place]) => !assignments.some((assignment) => assignment.place === place)),
      ),
      guard: constantTruth(whole) === true ? undefined : whole,
      assignments: assignments.length > 0 ? assignments : undefined,
    };
  }
}
