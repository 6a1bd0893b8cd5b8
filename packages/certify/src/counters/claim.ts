import { type Budget, Meter } from "@myriad/core";
import { type Claim, type Evidence, refutes } from "@myriad/counter-systems/model";
import { type Certification, certification, ensure, reject } from "../certification.js";
import { checkBasis } from "./basis.js";
import { checkCover, checkCoverabilitySet } from "./cover.js";
import { checkStates } from "./states.js";
import { checkRanking, checkWeights } from "./weights.js";

function checkProof(claim: Claim, evidence: Evidence, meter: Meter): void {
  const { net } = claim;
  if (evidence.kind === "states" && claim.kind !== "coverabilitySet")
    checkStates(claim, evidence, meter);
  else if (evidence.kind === "basis" && claim.kind === "never")
    checkBasis(net, claim.condition, evidence, meter);
  else if (evidence.kind === "cover" && claim.kind === "never")
    checkCover(net, claim.condition, evidence, meter);
  else if (evidence.kind === "weights" && claim.kind === "bounded")
    checkWeights(net, evidence, meter);
  else if (evidence.kind === "ranking" && claim.kind === "terminating")
    checkRanking(net, evidence, meter);
  else if (evidence.kind === "coverabilitySet" && claim.kind === evidence.kind)
    checkCoverabilitySet(net, evidence, meter);
  else reject("this kind of evidence does not prove this kind of claim");
}

/** Checks that evidence proves a verdict on the user's own net, in `bigint` throughout. */
export function certifyCounterClaim(
  claim: Claim,
  { verdict, evidence }: { readonly verdict: string; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  return certification(() => {
    ensure(evidence !== undefined, "there is no evidence");
    const [given, meter] = [evidence as Evidence, Meter.of(budget)];
    if (verdict === "holds") return checkProof(claim, given, meter);
    ensure(verdict === "fails", "only a verdict of holds or fails can be proved");
    ensure(
      given.kind === "run" || given.kind === "pump" || given.kind === "unlimited",
      "a failure needs a witness",
    );
    ensure(refutes(claim, given, meter), "the witness does not replay");
  });
}
