import { getOrCreate, type Meter, range } from "@myriad/core";
import {
  type Certificate,
  type Claim,
  entriesOf,
  faultsStayApart,
  fire,
  type Marking,
  type Net,
  type Requirement,
  requirementsOf,
  ruleRequirements,
  satisfies,
  valueOf,
  type Vector,
} from "@myriad/counter-systems/model";
import { ensure } from "../certification.js";
import { parseTokens, raisings } from "./tokens.js";

/** Markings that faults can reach, which simulate all such markings that meet a requirement. */
function* nearest(
  { places }: Net,
  marking: Marking,
  needs: Vector,
  requirements: readonly Requirement[],
  meter: Meter,
): Generator<Marking> {
  if (places.every(({ fault }) => fault === undefined)) return yield [...marking];
  const has = (fault: string, sum: Vector): boolean =>
    entriesOf(sum).some(([place]) => places[place].fault === fault);
  for (const { lower, upper, mixed } of requirements) {
    ensure(
      mixed.every(({ sum }) => !has("lossy", sum) && !has("gainy", sum)) &&
        lower.every(({ sum }) => !has("lossy", sum) || !has("gainy", sum)),
      "an inequality mixes places that gain or lose tokens",
    );
    const limits = [
      ...entriesOf(needs).map(([place, bound]) => ({ sum: [place, 1], bound })),
      ...lower,
    ];
    for (const tokens of raisings(
      new Map(marking.entries()),
      limits,
      meter,
      (place) => places[place].fault === "gainy",
    )) {
      const raised = [...tokens.values()];
      const excess = upper.map(({ sum, bound }) => ({
        sum,
        bound: valueOf(sum, raised) - BigInt(bound),
      }));
      for (const losses of raisings(
        new Map(),
        excess,
        meter,
        (place) => places[place].fault === "lossy",
      )) {
        const lowered = raised.map((count, place) => count - (losses.get(place) ?? 0n));
        if (lowered.every((count) => count >= 0n)) yield lowered;
      }
    }
  }
}

/** Checks that the markings simulate the start and one another's successors, and what the claim asks. */
export function checkStates(
  claim: Claim,
  certificate: Certificate & { kind: "states" },
  meter: Meter,
): void {
  const { net } = claim;
  const { places } = net;
  ensure(
    places.every(({ least, most }) => least === most),
    "the net has several initial markings",
  );
  ensure(faultsStayApart(net), "an assignment mixes places that gain or lose tokens");
  ensure(
    claim.kind !== "bounded" || places.every(({ fault }) => fault !== "gainy"),
    "a place is gainy",
  );
  const faulty = range(places.length).filter((place) => places[place].fault !== undefined);
  const keyOf = (marking: Marking): string =>
    marking.map((count, at) => (count && !places[at].fault ? `${at}:${count} ` : "")).join("");
  const markingAt = (index: number): Marking => {
    meter.tick(1 + (places.length >> 3));
    const tokens = parseTokens(net, certificate.markings[index]);
    return places.map((_, place) => tokens.get(place) ?? 0n);
  };
  const listed = new Map<string, { index: number; counts: bigint[] }[]>();
  for (const index of range(certificate.markings.length)) {
    const marking = markingAt(index);
    getOrCreate(listed, keyOf(marking), () => []).push({
      index,
      counts: faulty.map((place) => marking[place]),
    });
  }
  const isSimulated = (marking: Marking, before: number): boolean => {
    const candidates = listed.get(keyOf(marking)) ?? [];
    meter.tick(1 + candidates.length + (places.length >> 3));
    const suffices = (count: bigint, at: number): boolean =>
      places[faulty[at]].fault === "lossy"
        ? count >= marking[faulty[at]]
        : count <= marking[faulty[at]];
    return candidates.some(({ index, counts }) => index < before && counts.every(suffices));
  };
  ensure(
    isSimulated(
      places.map(({ least }) => BigInt(least)),
      Infinity,
    ),
    "the initial marking is missing",
  );
  const rules = net.rules.map((rule) => {
    const needs = entriesOf(rule.needs).filter(([place]) => places[place].fault !== "gainy");
    return { rule, needs, requirements: ruleRequirements(rule, meter) };
  });
  const goals =
    claim.kind === "never" && faulty.length > 0 ? requirementsOf(claim.condition, meter) : [];
  for (const index of range(certificate.markings.length)) {
    const marking = markingAt(index);
    meter.tick(rules.length >> 3);
    if (claim.kind === "never") {
      ensure(
        [...nearest(net, marking, [], goals, meter)].every(
          (near) => !satisfies(near, claim.condition),
        ),
        "a marking meets the condition",
      );
    }
    for (const { rule, requirements } of rules.filter(({ needs }) =>
      needs.every(([place, count]) => marking[place] >= count),
    )) {
      for (const next of nearest(net, marking, rule.needs, requirements, meter)) {
        const before = claim.kind === "terminating" ? index : Infinity;
        ensure(
          !fire(next, rule) || isSimulated(next, before),
          `\`${rule.name}\` leads out of the markings, or back`,
        );
      }
    }
  }
}
