import { type Budget, Meter } from "@myriad/core";
import {
  asWorkflow,
  atLeast,
  type Claim,
  deadlock,
  enabling,
  type Evidence,
  type Finding,
  type Goal,
  type Net,
  overflow,
  parseNatural,
  refutes,
  replay,
  rulesIn,
  startingAt,
  toCount,
  valueOf,
} from "@myriad/counter-systems/model";
import { type Certification, certification, ensure, isIndex, reject } from "../certification.js";
import { checkBasis } from "./basis.js";
import { checkCover, checkCoverabilitySet } from "./cover.js";
import { checkSimplified } from "./simplified.js";
import { checkStates } from "./states.js";
import { checkRanking, checkWeights } from "./weights.js";

const MISMATCH = "this kind of evidence does not prove this kind of claim";

function checkNever(net: Net, goal: Goal, evidence: Evidence | undefined, meter: Meter): void {
  if (evidence?.kind === "simplified") return checkSimplified(net, goal, evidence, meter);
  const condition = goal === "deadlock" ? deadlock(net) : goal;
  if (evidence?.kind === "states") checkStates({ kind: "never", net, condition }, evidence, meter);
  else if (evidence?.kind === "basis") checkBasis(net, condition, evidence, meter);
  else if (evidence?.kind === "cover") checkCover(net, condition, evidence, meter);
  else reject(MISMATCH);
}

export function checkProof(claim: Claim, evidence: Evidence, meter: Meter): void {
  const { net } = claim;
  if (claim.kind === "never") checkNever(net, claim.condition, evidence, meter);
  else if (claim.kind === "deadlockFree") checkNever(net, "deadlock", evidence, meter);
  else if (claim.kind === "oneSafe") checkNever(net, overflow(net), evidence, meter);
  else if (evidence.kind === "states" && (claim.kind === "bounded" || claim.kind === "terminating"))
    checkStates(claim, evidence, meter);
  else if (evidence.kind === "weights" && claim.kind === "bounded")
    checkWeights(net, evidence, meter);
  else if (evidence.kind === "ranking" && claim.kind === "terminating")
    checkRanking(net, evidence, meter);
  else if (evidence.kind === "coverabilitySet" && claim.kind === evidence.kind)
    checkCoverabilitySet(net, evidence, meter);
  else if (evidence.kind === "runs" && claim.kind === "quasiLive") {
    ensure(
      evidence.runs.every((run) => replay(net, run, meter)),
      "a run does not replay",
    );
    const fired = new Set(evidence.runs.flatMap(({ steps }) => rulesIn(net, steps)));
    ensure(
      net.rules.every((_, rule) => fired.has(rule)),
      "a rule fires in none of the runs",
    );
  } else if (evidence.kind === "maximum" && claim.kind === evidence.kind) {
    const [end, value] = [replay(net, evidence.run, meter), parseNatural(evidence.value)];
    ensure(end && valueOf(claim.sum, end) === value, "the run does not reach the value");
    checkNever(net, atLeast(claim.sum, toCount(value + 1n)), evidence.proof, meter);
  } else reject(MISMATCH);
}

function checkDead(net: Net, { rule, run, proof }: Finding & { kind: "dead" }, meter: Meter): void {
  ensure(isIndex(rule, net.rules.length), "the evidence names no rule");
  const from = run
    ? startingAt(net, replay(net, run, meter) ?? reject("the run does not replay"))
    : net;
  checkNever(from, enabling(net.rules[rule]), proof, meter);
}

function checkFailure(claim: Claim, evidence: Evidence, meter: Meter): void {
  if (claim.kind === "sound") {
    const { net, leftovers, restarting } = asWorkflow(claim.net);
    if (evidence.kind === "dead") checkDead(restarting, evidence, meter);
    else checkFailure({ kind: "never", net, condition: leftovers }, evidence, meter);
  } else if (evidence.kind === "dead") {
    ensure(claim.kind === "live" || (claim.kind === "quasiLive" && !evidence.run), MISMATCH);
    checkDead(claim.net, evidence, meter);
  } else {
    ensure(
      evidence.kind === "run" || evidence.kind === "pump" || evidence.kind === "unlimited",
      "a failure needs a witness",
    );
    ensure(refutes(claim, evidence, meter), "the witness does not replay");
  }
}

/** Checks that evidence proves a verdict on the user's own net, in exact arithmetic throughout. */
export function certifyCounterClaim(
  claim: Claim,
  { verdict, evidence }: { readonly verdict: string; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  return certification(() => {
    ensure(evidence !== undefined, "there is no evidence");
    ensure(
      verdict === "holds" || verdict === "fails",
      "only a verdict of holds or fails can be proved",
    );
    (verdict === "holds" ? checkProof : checkFailure)(
      claim,
      evidence as Evidence,
      Meter.of(budget),
    );
  });
}
