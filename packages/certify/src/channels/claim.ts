import { type Budget, Meter } from "@myriad/core";
import {
  type Claim,
  countingBounds,
  type Evidence,
  Observer,
  replays,
  type RunClaim,
  Semantics,
  verdictOf,
  type ViewOrigins,
} from "@myriad/counter-systems/channels/model";
import { type Certification, certification, ensure, isIndex, reject } from "../certification.js";
import { checkBasis } from "./basis.js";
import { checkClosure } from "./closure.js";
import { checkDescent } from "./descent.js";
import { checkRanking } from "./ranking.js";

/** An observer that numbers its views as the evidence does, but computes them itself. */
function observerOf(claim: RunClaim, views: ViewOrigins, meter: Meter): Observer {
  const observer = new Observer(claim, meter);
  views.forEach(([earlier, event], at) => {
    const isNext = isIndex(earlier, at + 1) && observer.read(earlier, event) === at + 1;
    ensure(isNext, "a view does not follow from an earlier one");
  });
  return observer;
}

function provenVerdict(claim: Claim, evidence: Evidence, meter: Meter): string {
  if (evidence.kind === "run" || evidence.kind === "lasso") {
    ensure(replays(claim, evidence, meter), "the witness does not replay");
    return verdictOf(claim, true);
  }
  if (claim.kind === "terminating" && evidence.kind === "descent") {
    checkDescent(claim, evidence, meter);
  } else if (claim.kind === "terminating") {
    ensure(evidence.kind === "ranking", "only a ranking or a descent proves termination");
    checkRanking(new Semantics(claim.system, claim.within ?? {}, meter), evidence, meter);
  } else if (claim.kind === "configurations") {
    ensure(evidence.kind === "closure", "only a closure counts configurations");
    checkClosure(new Semantics(claim.system, countingBounds(claim), meter), evidence, meter);
  } else if (evidence.kind === "closure") {
    const observer = observerOf(claim, evidence.views, meter);
    checkClosure(observer.subject, evidence, meter, observer);
  } else if (evidence.kind === "basis") {
    checkBasis(observerOf(claim, evidence.views, meter), evidence, meter);
  } else reject("this kind of evidence does not apply");
  return verdictOf(claim, false);
}

/**
 * Checks that evidence proves a verdict on a claim about channel systems. It trusts the claim and
 * the model's semantics, and nothing in the evidence.
 */
export function certifyChannelClaim(
  claim: Claim,
  answer: { readonly verdict: string; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  return certification(() => {
    ensure(answer.evidence !== undefined, "there is no evidence");
    const proven = provenVerdict(claim, answer.evidence as Evidence, Meter.of(budget));
    ensure(proven === answer.verdict, `the evidence shows "${proven}", not "${answer.verdict}"`);
  });
}
