import type { Rational } from "@myriad/core";
import {
  added,
  type Affine,
  constantOf,
  negated,
  signOf,
  valueOf,
  variableOf,
  ZERO,
} from "./affine.js";
import type { Valuation } from "./automaton.js";

/** The least affine space through some points. An empty register counts as 0. */
export class Hull {
  /** Affinely independent. */
  readonly points: Valuation[] = [];
  /** The directions from the first point, in reduced echelon form, each under its pivot. */
  private readonly rows = new Map<number, Rational[]>();

  contains(point: Valuation): boolean {
    return this.points.length > 0 && this.remainder(point).every((value) => signOf(value) === 0);
  }

  /** Whether the point was outside. */
  add(point: Valuation): boolean {
    if (this.points.length > 0) {
      const rest = this.remainder(point);
      const pivot = rest.findIndex((value) => signOf(value) !== 0);
      if (pivot < 0) return false;
      const row = rest.map((value) => value.dividedBy(rest[pivot]));
      for (const [own, other] of this.rows) this.rows.set(own, less(other, row, other[pivot]));
      this.rows.set(pivot, row);
    }
    this.points.push(point);
    return true;
  }

  /** For each variable that the earlier ones determine, its form in those. */
  get equations(): [variable: number, form: Affine][] {
    const origin = this.points[0].map((value) => value ?? ZERO);
    const formOf = (variable: number): Affine =>
      [...this.rows].reduce(
        (sum, [pivot, row]) =>
          added(sum, added(variableOf(pivot), constantOf(negated(origin[pivot]))), row[variable]),
        constantOf(origin[variable]),
      );
    return [...origin.keys()].filter((at) => !this.rows.has(at)).map((at) => [at, formOf(at)]);
  }

  private remainder(point: Valuation): Rational[] {
    const [origin] = this.points;
    let rest = point.map((value, at) =>
      value === origin[at] ? ZERO : (value ?? ZERO).minus(origin[at] ?? ZERO),
    );
    for (const [pivot, row] of this.rows) rest = less(rest, row, rest[pivot]);
    return rest;
  }
}

function less(one: Rational[], other: readonly Rational[], factor: Rational): Rational[] {
  if (signOf(factor) === 0) return one;
  return one.map((value, at) =>
    signOf(other[at]) === 0 ? value : value.minus(other[at].times(factor)),
  );
}

/** Points that span the part of a hull on which a form is 0. The form reads no empty register. */
export function cut(points: readonly Valuation[], form: Affine): readonly Valuation[] {
  const values = points.map((point) => valueOf(form, point)!);
  const other = values.findIndex((value) => value.compare(values[0]) !== 0);
  if (other < 0) return points.length > 0 && signOf(values[0]) === 0 ? points : [];
  const slope = values[other].minus(values[0]);
  return points.flatMap((point, place) => {
    const step = values[place].dividedBy(slope);
    const moved = point.map(
      (value, at) => value && value.minus(points[other][at]!.minus(points[0][at]!).times(step)),
    );
    return place === other ? [] : [moved];
  });
}
