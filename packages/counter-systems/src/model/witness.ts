import { type Meter, range } from "@myriad/core";
import { sensitivePlaces } from "./conditions.js";
import type { Witness } from "./evidence.js";
import { deadlock } from "./goals.js";
import { type Claim, entriesOf, type Net, type Rule, ruleAt } from "./net.js";
import { perform, replay, rulesIn, satisfies } from "./semantics.js";

/** Whether each token of an assigned place goes on to some place. */
export function keepsTokens({ assignments = [] }: Rule): boolean {
  const sources = new Set(assignments.flatMap(({ sum }) => entriesOf(sum).map(([place]) => place)));
  return assignments.every(({ place }) => sources.has(place));
}

/** Whether what a loop of these rules has gained on some places is gained anew in each round. */
export function keepsGrowing(
  net: Net,
  rules: readonly number[],
  grown: readonly number[],
): boolean {
  const loop = [...new Set(rules)].map((index) => ruleAt(net, index)!);
  const assigned = new Set(
    loop.flatMap(({ assignments = [] }) => assignments.map(({ place }) => place)),
  );
  return loop.every(keepsTokens) ? grown.length > 0 : grown.some((place) => !assigned.has(place));
}

/** Whether a witness refutes a claim when replayed on the plain semantics. */
export function refutes(claim: Claim, witness: Witness, meter: Meter): boolean {
  const { net } = claim;
  if (witness.kind === "unlimited") {
    const place = Number.isInteger(witness.place) ? net.places[witness.place] : undefined;
    return (
      claim.kind === "bounded" &&
      place !== undefined &&
      (place.most === undefined || place.fault === "gainy")
    );
  }
  const start = replay(net, witness.run, meter);
  if (start === undefined) return false;
  if (claim.kind === "never") return satisfies(start, claim.condition);
  if (claim.kind === "deadlockFree") return satisfies(start, deadlock(net));
  if (claim.kind === "oneSafe") return start.some((count) => count > 1n);
  const end = [...start];
  if (witness.kind !== "pump" || !perform(net, end, witness.loop, meter)) return false;
  const sensitive = sensitivePlaces(net, meter);
  const changed = range(end.length).filter((place) => end[place] !== start[place]);
  if (changed.some((place) => end[place] < start[place] || sensitive.has(place))) return false;
  const rules = rulesIn(net, witness.loop);
  if (claim.kind === "terminating") return rules.some((index) => index < net.rules.length);
  return claim.kind === "bounded" && keepsGrowing(net, rules, changed);
}
