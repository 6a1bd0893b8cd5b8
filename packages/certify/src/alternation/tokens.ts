import {
  type Case,
  type Congruence,
  type Ending,
  neverEnds,
  splitOf,
  type TokenNet,
  tokenNetOf,
  type TokenProof,
} from "@myriad/alternating-automata/model";
import { BudgetExhausted, type Meter } from "@myriad/core";
import { entriesOf } from "@myriad/counter-systems/model";
import { ensure, reject } from "../certification.js";
import { certifyCounterClaim } from "../counters/claim.js";

function checkCongruence(
  { net, start }: TokenNet,
  ending: Ending,
  proof: Congruence,
  meter: Meter,
): void {
  const weights = new Map(proof.weights.map(([place, weight]) => [place, BigInt(weight)]));
  const weightOf = (place: number): bigint => weights.get(place) ?? 0n;
  const vanishes = (weight: bigint): boolean => weight % BigInt(proof.modulus) === 0n;
  for (const { delta } of net.rules) {
    meter.tick();
    const change = entriesOf(delta).reduce((sum, [place, by]) => sum + by * weightOf(place), 0n);
    ensure(vanishes(change), "a rule breaks a congruence");
  }
  ensure(
    ending.spare.map(weightOf).every(vanishes) &&
      !vanishes(weightOf(ending.place) - weightOf(start)),
    "a congruence does not rule out its ending",
  );
}

/** The net that counts the threads of one `every` reaches none of its endings. */
export function checkTokens(one: Case, { congruences, evidence }: TokenProof, meter: Meter): void {
  const split = splitOf(one, meter);
  const tokens = (split && tokenNetOf(split, meter)) ?? reject("the claim has no net");
  const open = tokens.endings.filter((ending, at) => {
    const proof = congruences[at];
    if (proof) checkCongruence(tokens, ending, proof, meter);
    return !proof;
  });
  if (open.length === 0) return;
  const claim = neverEnds(tokens.net, open);
  const result = certifyCounterClaim(claim, { verdict: "holds", evidence }, meter);
  if (result.accepted) return;
  if (result.exhausted) throw new BudgetExhausted(result.exhausted, result.reason);
  reject(result.reason);
}
