import {
  getOrCreate,
  InputError,
  or,
  refuseLongNumber,
  type Span,
  unknownName,
} from "@myriad/core";
import { compareSum } from "../model/conditions.js";
import { deadlock, enabling } from "../model/goals.js";
import { type Condition, type Net, toCount, type Vector, vectorOf } from "../model/net.js";

/** One question of a property file. */
export type Property = { readonly id: string } & (
  | { readonly kind: "reaches" | "never"; readonly condition: Condition }
  | { readonly kind: "maximum"; readonly sum: Vector }
  /** Any other temporal formula, with the operator that made it so. */
  | { readonly kind: "unsupported"; readonly operator: string }
);

/** Formulas may nest this deep, which keeps every pass over them within the stack. */
export const MAX_FORMULA_DEPTH = 500;

export interface Sum {
  readonly terms: readonly (readonly [place: number, factor: bigint])[];
  readonly constant: bigint;
}

export const constantSum = (constant: bigint): Sum => ({ terms: [], constant });

export function total(parts: readonly Sum[]): Sum {
  return {
    terms: parts.flatMap(({ terms }) => terms),
    constant: parts.reduce((all, { constant }) => all + constant, 0n),
  };
}

export function scaled({ terms, constant }: Sum, by: bigint): Sum {
  return { terms: terms.map(([place, factor]) => [place, factor * by]), constant: constant * by };
}

/** @throws InputError if both depend on the marking, or a number gets too long. */
export function product(left: Sum, right: Sum, where: () => Span): Sum {
  if (left.terms.length > 0 && right.terms.length > 0)
    throw new InputError("a product of token counts is not linear", where());
  const both =
    left.terms.length === 0 ? scaled(right, left.constant) : scaled(left, right.constant);
  for (const factor of [both.constant, ...both.terms.map((term) => term[1])])
    refuseLongNumber(`${factor}`.length, where);
  return both;
}

export function comparison(left: Sum, comparator: string, right: Sum): Condition {
  const { terms, constant } = total([left, scaled(right, -1n)]);
  return compareSum(vectorOf(terms), comparator, toCount(-constant));
}

/** What the formulas of one file can say of a net. */
export class Vocabulary {
  private readonly places: Map<string, number>;
  private readonly rules = new Map<string, number[]>();
  private readonly enablings = new Map<string, Condition>();
  private stuck: Condition | undefined;

  constructor(private readonly net: Net) {
    this.places = new Map(net.places.map(({ name }, place) => [name, place]));
    net.rules.forEach(({ name }, rule) => getOrCreate(this.rules, name, () => []).push(rule));
  }

  get deadlock(): Condition {
    return (this.stuck ??= deadlock(this.net));
  }

  hasPlace(name: string): boolean {
    return this.places.has(name);
  }

  /** @param span Asked for only on failure, as locating an element takes time. */
  tokens(name: string, span: () => Span): Sum {
    const place = this.places.get(name);
    if (place === undefined) throw unknownName("place", name, this.places.keys(), span());
    return { terms: [[place, 1n]], constant: 0n };
  }

  fireable(name: string, span: () => Span): Condition {
    const rules = this.rules.get(name);
    if (rules === undefined) throw unknownName("transition", name, this.rules.keys(), span());
    return getOrCreate(this.enablings, name, () =>
      or(rules.map((rule) => enabling(this.net.rules[rule]))),
    );
  }
}
