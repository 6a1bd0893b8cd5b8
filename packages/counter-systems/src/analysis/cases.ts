import type { Meter } from "@myriad/core";
import {
  type Limit,
  type Requirement,
  requirementsOf,
  ruleRequirements,
} from "../model/conditions.js";
import {
  type Condition,
  type Count,
  type Net,
  type Rule,
  rulesAndGains,
  type Vector,
  vectorOf,
} from "../model/net.js";
import { add, divideUp, innerProduct, larger, maximum, plus } from "./vectors.js";

/** The minimal ways to bring a sum up to its bound, by adding to the places from position `from` on. */
function* raise(
  base: Vector,
  limit: Limit,
  movable: Vector,
  from: number,
  meter: Meter,
): Generator<Vector> {
  const missing = plus(limit.bound, -innerProduct(limit.sum, base));
  if (missing <= 0) return yield base;
  for (let at = from; at < movable.length; at += 2) {
    meter.tick();
    const most = divideUp(missing, movable[at + 1]);
    yield add(base, [movable[at], most]);
    for (
      let count = plus(most, -1);
      count > 0 && at + 2 < movable.length;
      count = plus(count, -1)
    ) {
      meter.tick(1 + (limit.sum.length >> 5));
      yield* raise(add(base, [movable[at], count]), limit, movable, at + 2, meter);
    }
  }
}

/** Vectors above `base` that reach all the limits. They include every minimal one. */
export function* leastAbove(
  base: Vector,
  limits: readonly Limit[],
  meter: Meter,
  movable: (sum: Vector) => Vector = (sum) => sum,
  from = 0,
): Generator<Vector> {
  // Most limits of a broadcast are met already, and a level for each would overflow the stack.
  while (from < limits.length && innerProduct(limits[from].sum, base) >= limits[from].bound) from++;
  if (from === limits.length) return yield base;
  for (const raised of raise(base, limits[from], movable(limits[from].sum), 0, meter)) {
    yield* leastAbove(raised, limits, meter, movable, from + 1);
  }
}

export function isWithin(vector: Vector, upper: readonly Limit[]): boolean {
  return upper.every(({ sum, bound }) => innerProduct(sum, vector) <= bound);
}

/** Above `needs`, and within `upper` once the surplus is lost. Mixed inequalities are dropped. */
export interface Box {
  readonly needs: Vector;
  readonly upper: readonly Limit[];
}

function boxesOf(base: Vector, requirements: readonly Requirement[], meter: Meter): Box[] {
  return requirements.flatMap(({ lower, upper }) => {
    const isSimple = ({ sum }: Limit): boolean => sum.length === 2 && sum[1] === 1;
    const bounds = new Map<number, Count>();
    for (const { sum, bound } of lower.filter(isSimple))
      bounds.set(sum[0] as number, larger(bound, bounds.get(sum[0] as number) ?? 0));
    const floor = bounds.size === 0 ? base : maximum(base, vectorOf(bounds));
    const sums = lower.filter((limit) => !isSimple(limit));
    return [...leastAbove(floor, sums, meter)]
      .filter((needs) => isWithin(needs, upper))
      .map((needs) => ({ needs, upper }));
  });
}

/** The upward closure of a condition, or somewhat more if it has mixed inequalities. */
export function targetsOf(condition: Condition, meter: Meter): Box[] {
  return boxesOf([], requirementsOf(condition, meter), meter);
}

/** One way for a rule to be enabled. */
export interface Case extends Box {
  readonly index: number;
  readonly rule: Rule;
}

const NO_LIMITS: readonly Limit[] = [];

export function casesOf(net: Net, meter: Meter): Case[] {
  const cases: Case[] = [];
  for (const [index, rule] of rulesAndGains(net)) {
    if (rule.guard === undefined && rule.assignments === undefined) {
      cases.push({ index, rule, needs: rule.needs, upper: NO_LIMITS });
      continue;
    }
    for (const { needs, upper } of boxesOf(rule.needs, ruleRequirements(rule, meter), meter)) {
      cases.push({ index, rule, needs, upper });
    }
  }
  return cases;
}
