import { getOrCreate, Rational } from "@myriad/core";
import { toRational } from "@myriad/data-words";
import { formatAffine } from "./affine.js";
import type { AccumulatorAutomaton, Configuration } from "./automaton.js";
import type { Span } from "./claims.js";
import { Hull } from "./hull.js";

export function configurationsIn(span: Span): Configuration[] {
  return span.map(([location, values]) => ({
    location,
    valuation: values.map((value) => (value === null ? null : toRational(value))),
  }));
}

/**
 * For each name of a location, equations from which all its affine invariants follow. They leave out
 * Boolean variables, and the registers that may be empty there.
 */
export function lawsOf({ locations, variables }: AccumulatorAutomaton, span: Span): string[] {
  const groups = new Map<string, Map<string, Rational | null>[]>(
    locations.map(({ name }) => [name, []]),
  );
  for (const { location, valuation } of configurationsIn(span)) {
    const { name, values = [] } = locations[location];
    const finite = values.flatMap(([own, value]) =>
      typeof value === "number" ? [[own, Rational.of(value)] as const] : [],
    );
    getOrCreate(groups, name, () => []).push(
      new Map([...finite, ...variables.map((one, at) => [one.name, valuation[at]] as const)]),
    );
  }
  return [...groups].flatMap(([location, points]) => {
    if (points.length === 0) return `${location}: false`;
    const names = [...points[0].keys()].filter((name) =>
      points.every((point) => point.get(name) !== null),
    );
    const hull = new Hull();
    for (const point of points) hull.add(names.map((name) => point.get(name)!));
    return hull.equations.map(
      ([at, form]) => `${location}: ${names[at]} == ${formatAffine(form, (other) => names[other])}`,
    );
  });
}
