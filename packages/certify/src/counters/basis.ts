import { getOrCreate, type Meter } from "@myriad/core";
import {
  type Certificate,
  type Condition,
  entriesOf,
  type Net,
} from "@myriad/counter-systems/model";
import { ensure } from "../certification.js";
import { checkPlausibility } from "./plausibility.js";
import {
  type Firing,
  parseTokens,
  raisings,
  staysWithin,
  targetsOf,
  type Tokens,
} from "./tokens.js";
import { ensureNeverHeavier, initialWeight } from "./weights.js";

/** Markings that share their first entries share a branch. */
class Branch {
  private isEnd = false;
  private readonly next = new Map<number, Map<bigint, Branch>>();

  add([first, ...rest]: (readonly [number, bigint])[]): void {
    if (first === undefined) this.isEnd = true;
    else
      getOrCreate(
        getOrCreate(this.next, first[0], () => new Map()),
        first[1],
        () => new Branch(),
      ).add(rest);
  }

  hasBelow(tokens: Tokens): boolean {
    if (this.isEnd) return true;
    for (const [place, count] of tokens) {
      for (const [least, branch] of this.next.get(place) ?? [])
        if (least <= count && branch.hasBelow(tokens)) return true;
    }
    return false;
  }
}

/** Markings of which one is below each marking from which the firing leads to `goal` or above. */
function predecessors(goal: Tokens, { needs, rule, upper }: Firing, meter: Meter): Tokens[] {
  const { delta, assignments = [] } = rule;
  const changes = new Map(entriesOf(delta));
  const base = new Map(needs);
  for (const [place, count] of goal) {
    const wanted = count - (changes.get(place) ?? 0n);
    if (!assignments.some((one) => one.place === place) && wanted > (base.get(place) ?? 0n))
      base.set(place, wanted);
  }
  const demands = assignments.map(({ place, sum, constant }) => ({
    sum,
    bound: (goal.get(place) ?? 0n) - BigInt(constant),
  }));
  return [...raisings(base, demands, meter)].filter((tokens) => staysWithin(tokens, upper));
}

/**
 * No run ever gets above the basis: it does not start there, and the marking before it first did so
 * would have been implausible, too heavy, or above the basis already.
 */
export function checkBasis(
  net: Net,
  condition: Condition,
  certificate: Certificate & { kind: "basis" },
  meter: Meter,
): void {
  const { allows, firings } = checkPlausibility(net, certificate.plausibility, meter);
  const invariants = certificate.invariants.map((counts) => {
    const weights = parseTokens(net, counts);
    ensureNeverHeavier(weights, firings, meter);
    return { weights, limit: initialWeight(net, weights) };
  });
  const basis = certificate.basis.map((counts) => parseTokens(net, counts));
  const root = new Branch();
  for (const tokens of basis) root.add([...tokens].sort(([a], [b]) => a - b));
  const isExcluded = (tokens: Tokens): boolean =>
    !allows(tokens) ||
    invariants.some(
      ({ weights, limit }) =>
        [...tokens].reduce((sum, [place, count]) => sum + count * (weights.get(place) ?? 0n), 0n) >
        limit,
    ) ||
    root.hasBelow(tokens);
  ensure(targetsOf(condition, meter).every(isExcluded), "the condition is not excluded");

  // Any other firing comes from a marking that is itself above the goal.
  const producers = new Map<number, Firing[]>();
  for (const firing of firings) {
    const { delta, assignments = [] } = firing.rule;
    const raised = entriesOf(delta).flatMap(([place, change]) => (change > 0n ? [place] : []));
    for (const place of [...raised, ...assignments.map((one) => one.place)])
      getOrCreate(producers, place, () => []).push(firing);
  }
  for (const goal of basis) {
    ensure(
      [...goal].some(([place, count]) => count > (net.places[place].most ?? Infinity)),
      "an initial marking is above the basis",
    );
    for (const firing of new Set([...goal.keys()].flatMap((place) => producers.get(place) ?? []))) {
      meter.tick(goal.size);
      ensure(
        predecessors(goal, firing, meter).every(isExcluded),
        `\`${firing.rule.name}\` leads into the basis`,
      );
    }
  }
}
