import { and, atomsOf, constantTruth, mapAtoms, type Meter, not, or, TRUE } from "@myriad/core";
import { atLeast } from "./conditions.js";
import { type Condition, entriesOf, type Net, type Rule, toCount } from "./net.js";

/** The markings in which a rule can fire. */
export function enabling({ needs, guard = TRUE, assignments = [] }: Rule): Condition {
  const parts = [guard];
  for (let at = 0; at < needs.length; at += 2) parts.push(atLeast([needs[at], 1], needs[at + 1]));
  for (const { sum, constant } of assignments)
    if (constant < 0) parts.push(atLeast(sum, -constant));
  return and(parts);
}

/** The markings in which no rule can fire. Faults are no steps. */
export function deadlock({ rules }: Net): Condition {
  return and(rules.map((rule) => not(enabling(rule))));
}

/** The markings with two tokens on one place. */
export function overflow({ places }: Net): Condition {
  return or(places.map((_, place) => atLeast([place, 1], 2)));
}

/** The parts of a condition that is a disjunction, or else the condition itself. */
export function alternativesOf(condition: Condition): readonly Condition[] {
  if (condition.kind === "or") return condition.operands.flatMap(alternativesOf);
  const isDisjunction = condition.kind === "not" && condition.operand.kind === "and";
  return isDisjunction
    ? (condition.operand as { operands: readonly Condition[] }).operands
        .map(not)
        .flatMap(alternativesOf)
    : [condition];
}

export function placesIn(condition: Condition): Set<number> {
  const places = new Set<number>();
  for (const { sum } of atomsOf(condition))
    for (let at = 0; at < sum.length; at += 2) places.add(sum[at] as number);
  return places;
}

/**
 * The markings just before a condition becomes true, in a net without assignments. Unless the net
 * starts in the condition, it reaches both or neither.
 */
export function entering({ rules }: Net, condition: Condition, meter: Meter): Condition {
  const read = placesIn(condition);
  const ways = rules.flatMap((rule) => {
    const delta = new Map(entriesOf(rule.delta).filter(([place]) => read.has(place)));
    if (delta.size === 0) return [];
    const after = mapAtoms(condition, (atom): Condition => {
      meter.tick();
      let change = 0n;
      for (let at = 0; at < atom.sum.length; at += 2) {
        const own = delta.get(atom.sum[at] as number);
        if (own !== undefined) change += own * BigInt(atom.sum[at + 1]);
      }
      return change === 0n ? atom : atLeast(atom.sum, toCount(BigInt(atom.bound) - change));
    });
    return constantTruth(after) === false ? [] : [and([enabling(rule), after])];
  });
  return and([not(condition), or(ways)]);
}
