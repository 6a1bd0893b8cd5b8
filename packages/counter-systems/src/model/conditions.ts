import { and, clausesOf, FALSE, getOrCreate, type Meter, not, TRUE } from "@myriad/core";
import {
  type Condition,
  type Count,
  entriesOf,
  type Net,
  type Rule,
  toCount,
  type Vector,
  vectorOf,
} from "./net.js";

export function atLeast(sum: Vector, bound: Count): Condition {
  if (sum.length === 0) return bound <= 0 ? TRUE : FALSE;
  return { kind: "atLeast", sum, bound };
}

/** `sum · marking` compared with `bound`, by one of `== != < <= > >=`. */
export function compareSum(sum: Vector, comparator: string, bound: Count): Condition {
  const [reaches, exceeds] = [atLeast(sum, bound), atLeast(sum, toCount(BigInt(bound) + 1n))];
  if (comparator === "==" || comparator === "!=") {
    const equal = and([reaches, not(exceeds)]);
    return comparator === "==" ? equal : not(equal);
  }
  const lower = comparator === ">=" || comparator === "<" ? reaches : exceeds;
  return comparator.startsWith(">") ? lower : not(lower);
}

export interface Limit {
  readonly sum: Vector;
  readonly bound: Count;
}

/** A conjunction of inequalities, sorted by how they behave when tokens are added. */
export interface Requirement {
  /** Sums with positive coefficients that must reach their bound. */
  readonly lower: readonly Limit[];
  /** Sums with positive coefficients that must not exceed their bound. */
  readonly upper: readonly Limit[];
  /** Sums with coefficients of both signs that must reach their bound. */
  readonly mixed: readonly Limit[];
}

const negated = (sum: Vector): Vector => sum.map((entry, at) => (at % 2 === 0 ? entry : -entry));

/** The condition as alternatives. */
export function requirementsOf(condition: Condition, meter: Meter): Requirement[] {
  return clausesOf(condition, meter).map(({ positive, negative }) => {
    const requirement = { lower: [] as Limit[], upper: [] as Limit[], mixed: [] as Limit[] };
    const flipped = negative.map(({ sum, bound }) => ({
      sum: negated(sum),
      bound: toCount(1n - BigInt(bound)),
    }));
    for (const { sum, bound } of [...positive, ...flipped]) {
      const signs = new Set(
        sum.filter((_, at) => at % 2 === 1).map((coefficient) => coefficient > 0),
      );
      if (!signs.has(false)) requirement.lower.push({ sum, bound });
      else if (signs.has(true)) requirement.mixed.push({ sum, bound });
      else requirement.upper.push({ sum: negated(sum), bound: toCount(-BigInt(bound)) });
    }
    return requirement;
  });
}

/** The alternatives under which a rule can fire, besides having its `needs`. */
export function ruleRequirements(
  { guard = TRUE, assignments = [] }: Rule,
  meter: Meter,
): Requirement[] {
  const stayNatural = assignments
    .filter(({ constant }) => constant < 0)
    .map(({ sum, constant }) => atLeast(sum, -constant));
  return requirementsOf(and([guard, ...stayNatural]), meter);
}

/** The sums that a further token can take out of their range. Listing the alternatives may cost far more. */
function limitedSums(condition: Condition, isWanted: boolean, meter: Meter): Vector[] {
  meter.tick();
  if (condition.kind === "not") return limitedSums(condition.operand, !isWanted, meter);
  if (condition.kind !== "atLeast")
    return condition.operands.flatMap((operand) => limitedSums(operand, isWanted, meter));
  const { sum } = condition;
  return sum.some((entry, at) => at % 2 === 1 && entry > 0 !== isWanted) ? [sum] : [];
}

const sensitive = new WeakMap<Net, ReadonlySet<number>>();

/** The places where a further token can disable a rule, at once or after being moved. */
export function sensitivePlaces(net: Net, meter: Meter): ReadonlySet<number> {
  return getOrCreate(sensitive, net, () => {
    const tests = net.rules.flatMap(({ guard = TRUE }) => limitedSums(guard, true, meter));
    const places = new Set(tests.flatMap((sum) => entriesOf(sum).map(([place]) => place)));
    const sums = new Map<number, Vector[]>();
    for (const { place, sum } of net.rules.flatMap((rule) => rule.assignments ?? []))
      getOrCreate(sums, place, () => []).push(sum);
    for (const place of places) {
      for (const sum of sums.get(place) ?? []) {
        for (const [source] of entriesOf(sum)) places.add(source);
      }
    }
    return places;
  });
}

/** Whether the net has no resets, transfers or tests other than for enough tokens. */
export function isPlain(net: Net, meter: Meter): boolean {
  return (
    net.rules.every(({ assignments }) => !assignments?.length) &&
    sensitivePlaces(net, meter).size === 0
  );
}

/**
 * What a rule does to a weighted sum of the places, as rows over the weights. The sum never rises
 * if no row gives a positive result, and always falls if moreover the first gives a negative one.
 */
export function weightRows({ needs, delta, assignments = [] }: Rule): Vector[] {
  if (assignments.length === 0) return [delta];
  const gains = new Map<number, [number, Count][]>(
    assignments.map(({ place }) => [place, [[place, -1]]]),
  );
  for (const { place, sum } of assignments) {
    for (const [source, factor] of entriesOf(sum))
      getOrCreate(gains, source, () => []).push([place, factor]);
  }
  const atNeeds = vectorOf([
    ...entriesOf(delta),
    ...assignments.map(({ place, constant }) => [place, constant] as const),
    ...entriesOf(needs).flatMap(([source, count]) =>
      (gains.get(source) ?? []).map(([place, factor]) => [place, count * BigInt(factor)] as const),
    ),
  ]);
  return [atNeeds, ...[...gains.values()].map(vectorOf)];
}

/** Whether each faulty place that is copied keeps its kind, so that fewer faults always simulate more. */
export function faultsStayApart({ places, rules }: Net): boolean {
  return rules.every(({ assignments = [] }) =>
    assignments.every(({ place, sum }) =>
      sum.every(
        (source, at) =>
          at % 2 === 1 || [undefined, places[place].fault].includes(places[source as number].fault),
      ),
    ),
  );
}
