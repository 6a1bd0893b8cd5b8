import { type Budget, Meter } from "@myriad/core";
import {
  architectureIn,
  casesOf,
  type Claim,
  courseOf,
  effectiveBound,
  type EmptyClaim,
  type Evidence,
  faultIn,
  givenIn,
  graphSatisfies,
  isInLanguage,
  machineOfCase,
  netOf,
  type NeverClaim,
  type Proof,
  refutes,
  RunSpace,
} from "@myriad/underapproximation/model";
import { type Certification, certification, ensure, reject } from "../certification.js";
import { checkProof as checkNetProof } from "../counters/claim.js";
import { checkConfigurations, checkControls } from "./closure.js";
import { checkStretches } from "./stretches.js";

const MISMATCH = "this kind of evidence does not prove this kind of claim";

function checkCase(
  claim: NeverClaim | EmptyClaim,
  index: number,
  proof: Proof,
  meter: Meter,
): void {
  if (proof.kind === "evaluation") {
    ensure(claim.kind === "empty", MISMATCH);
    const events = givenIn(claim, casesOf(claim, meter)[index]) ?? reject(MISMATCH);
    return ensure(!isInLanguage(claim, events, meter), "the behaviour is in the language");
  }
  const machine = machineOfCase(claim, index, meter) ?? reject(MISMATCH);
  const architecture = architectureIn(claim);
  const bound = effectiveBound(architecture, claim.within);
  if (proof.kind === "stretches") {
    ensure(
      architecture.structures.every(({ kind }) => kind === "stack") &&
        ["contexts", "phases", "scope"].includes(bound?.name ?? "contexts"),
      MISMATCH,
    );
    return checkStretches(courseOf(machine, bound, meter), proof, meter);
  }
  const space = new RunSpace(machine, meter);
  if (proof.kind === "configurations")
    checkConfigurations(space, bound?.name === "buffers" ? bound.size : Infinity, proof, meter);
  else if (proof.kind === "controls") checkControls(space, proof, meter);
  else {
    ensure(proof.kind === "net" && machine.bottoms === undefined, MISMATCH);
    checkNetProof(netOf(machine, meter).claim, proof.evidence, meter);
  }
}

function checkProofs(claim: Claim, proofs: readonly Proof[], meter: Meter): void {
  if (claim.kind === "noGraph") {
    const { among } = claim;
    ensure(among !== "cographs" && "graph" in among, MISMATCH);
    return ensure(!graphSatisfies(claim, among.graph, meter), "the graph satisfies the formula");
  }
  ensure(claim.kind === "never" || claim.kind === "empty", MISMATCH);
  const count = claim.kind === "never" ? 1 : casesOf(claim, meter).length;
  ensure(proofs.length === count, "the claim has another number of cases");
  for (let index = 0; index < count; index++) checkCase(claim, index, proofs[index], meter);
}

/** Checks that evidence proves a verdict on systems with stacks, queues and bags, or on graphs. */
export function certifyConcurrentClaim(
  claim: Claim,
  answer: { readonly verdict: string; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  return certification(() => {
    const [evidence, meter] = [answer.evidence as Evidence | undefined, Meter.of(budget)];
    ensure(evidence !== undefined, "there is no evidence");
    ensure(faultIn(claim) === undefined, "the claim has no meaning");
    ensure(answer.verdict === (evidence.kind === "proofs" ? "holds" : "fails"), MISMATCH);
    if (evidence.kind === "proofs") checkProofs(claim, evidence.proofs, meter);
    else ensure(refutes(claim, evidence, meter), "the witness does not replay");
  });
}
