import type { Meter } from "@myriad/core";
import {
  type Condition,
  type Counts,
  entriesOf,
  type Limit,
  type Net,
  parseNatural,
  type Requirement,
  requirementsOf,
  type Rule,
  ruleRequirements,
  rulesAndGains,
  type Vector,
} from "@myriad/counter-systems/model";
import { ensure, isIndex } from "../certification.js";

/** Places with their counts. A place that is left out has none. */
export type Tokens = ReadonlyMap<number, bigint>;

const tokensOf = (vector: Vector): Map<number, bigint> => new Map(entriesOf(vector));

export function parseTokens({ places }: Net, counts: Counts): Tokens {
  ensure(
    counts.every(([place]) => isIndex(place, places.length)),
    "a marking names no place",
  );
  const entries = counts.map(([place, count]) => [place, parseNatural(count)] as const);
  return new Map([...new Map(entries)].filter(([, count]) => count > 0n));
}

export function weigh(sum: Vector, tokens: Tokens): bigint {
  let total = 0n;
  for (let at = 0; at < sum.length; at += 2) {
    const count = tokens.get(sum[at] as number);
    if (count !== undefined) total += count * BigInt(sum[at + 1]);
  }
  return total;
}

/** Ways to add tokens to the `movable` places until every limit is reached. All minimal ones are among them. */
export function* raisings(
  base: Tokens,
  limits: readonly Limit[],
  meter: Meter,
  movable: (place: number) => boolean = () => true,
): Generator<Tokens> {
  // A limit on one place leaves no choice, and thousands of them must not take a level each.
  let forced: Map<number, bigint> | undefined;
  for (const { sum, bound } of limits) {
    const place = sum[0] as number;
    if (sum.length !== 2 || !movable(place) || weigh(sum, forced ?? base) >= bound) continue;
    (forced ??= new Map(base)).set(place, (BigInt(bound) + BigInt(sum[1]) - 1n) / BigInt(sum[1]));
  }
  base = forced ?? base;
  const open = limits.filter(({ sum, bound }) => weigh(sum, base) < bound);
  const short = open.shift();
  if (short === undefined) return yield base;
  function* share(tokens: Tokens, from: number, missing: bigint): Generator<Tokens> {
    meter.tick();
    if (missing <= 0n) return yield* raisings(tokens, open, meter, movable);
    for (let at = from; at < places.length; at++) {
      const [place, factor] = places[at];
      const enough = (missing + factor - 1n) / factor;
      for (let count = at === places.length - 1 ? enough : 1n; count <= enough; count++) {
        const more = new Map(tokens).set(place, (tokens.get(place) ?? 0n) + count);
        yield* share(more, at + 1, missing - count * factor);
      }
    }
  }
  const places = entriesOf(short.sum).filter(([place]) => movable(place));
  yield* share(base, 0, BigInt(short.bound) - weigh(short.sum, base));
}

export const staysWithin = (tokens: Tokens, upper: readonly Limit[]): boolean =>
  upper.every(({ sum, bound }) => weigh(sum, tokens) <= bound);

/** Each marking that meets a requirement is above the `needs` of one of its floors. */
interface Floor {
  readonly needs: Tokens;
  readonly upper: readonly Limit[];
}

function floorsOf(base: Tokens, requirements: readonly Requirement[], meter: Meter): Floor[] {
  return requirements.flatMap(({ lower, upper }) =>
    [...raisings(base, lower, meter)]
      .filter((needs) => staysWithin(needs, upper))
      .map((needs) => ({ needs, upper })),
  );
}

export function targetsOf(condition: Condition, meter: Meter): Tokens[] {
  return floorsOf(new Map(), requirementsOf(condition, meter), meter).map(({ needs }) => needs);
}

export interface Firing extends Floor {
  readonly index: number;
  readonly rule: Rule;
}

/** Every way in which a rule or a gain can be enabled. */
export function firingsOf(net: Net, meter: Meter): Firing[] {
  return rulesAndGains(net).flatMap(([index, rule]) => {
    meter.tick();
    const needs = tokensOf(rule.needs);
    const floors =
      rule.guard || rule.assignments
        ? floorsOf(needs, ruleRequirements(rule, meter), meter)
        : [{ needs, upper: [] }];
    return floors.map((floor) => ({ ...floor, index, rule }));
  });
}

export function ensureOnlyAdditions({ rules }: Net): void {
  ensure(
    rules.every(({ assignments }) => !assignments?.length),
    "it does not apply to resets and transfers",
  );
}
