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
  methodOfCase,
  netOf,
  type NeverClaim,
  type Pieces,
  type Proof,
  refutes,
  RunSpace,
  type TermAutomaton,
} from "@myriad/underapproximation/model";
import { type Certification, certification, ensure, reject } from "../certification.js";
import { checkProof as checkNetProof } from "../counters/claim.js";
import { checkConfigurations, checkControls } from "./closure.js";
import { checkPieces } from "./pieces.js";
import { checkStretches } from "./stretches.js";

const MISMATCH = "this kind of evidence does not prove this kind of claim";

/** `termAutomaton` of `@myriad/underapproximation`. It is trusted. */
export type TermTranslation = (
  claim: Claim & { readonly kind: "never" | "empty" | "noGraph" },
  choice: { readonly index: number; readonly countsStretches: boolean },
  meter: Meter,
) => TermAutomaton;

function checkTerms(
  claim: Parameters<TermTranslation>[0],
  index: number,
  proof: Pieces,
  translate: TermTranslation | undefined,
  meter: Meter,
): void {
  ensure(translate, "a proof by pieces needs the claim's automaton on terms");
  const { countsStretches } = proof;
  const bound =
    claim.kind === "noGraph" ? undefined : effectiveBound(architectureIn(claim), claim.within);
  ensure(!countsStretches || ["contexts", "phases", "scope"].includes(`${bound?.name}`), MISMATCH);
  if (claim.kind !== "noGraph") {
    ensure(methodOfCase(claim, false) === "term-saturation", "no terms make up all behaviours");
    ensure(
      !refutes(claim, { kind: "behaviour", events: [] }, meter),
      "the empty behaviour is sought",
    );
  }
  checkPieces(translate(claim, { index, countsStretches }, meter), proof, meter);
}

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

function checkProofs(
  claim: Claim,
  proofs: readonly Proof[],
  translate: TermTranslation | undefined,
  meter: Meter,
): void {
  if (claim.kind === "noGraph") {
    const { among } = claim;
    if (among === "cographs" || "width" in among) {
      ensure(proofs[0].kind === "pieces", MISMATCH);
      return checkTerms(claim, 0, proofs[0], translate, meter);
    }
    return ensure(!graphSatisfies(claim, among.graph, meter), "the graph satisfies the formula");
  }
  ensure(claim.kind === "never" || claim.kind === "empty", MISMATCH);
  const count = claim.kind === "never" ? 1 : casesOf(claim, meter).length;
  ensure(proofs.length === count, "the claim has another number of cases");
  for (const [index, proof] of proofs.entries()) {
    if (proof.kind === "pieces") checkTerms(claim, index, proof, translate, meter);
    else checkCase(claim, index, proof, meter);
  }
}

/** Checks that evidence proves a verdict on systems with stacks, queues and bags, or on graphs. */
export function certifyConcurrentClaim(
  claim: Claim,
  answer: { readonly verdict: string; readonly evidence?: unknown },
  budget?: Budget | Meter,
  translate?: TermTranslation,
): Certification {
  return certification(() => {
    const [evidence, meter] = [answer.evidence as Evidence | undefined, Meter.of(budget)];
    ensure(evidence !== undefined, "there is no evidence");
    ensure(faultIn(claim) === undefined, "the claim has no meaning");
    ensure(answer.verdict === (evidence.kind === "proofs" ? "holds" : "fails"), MISMATCH);
    if (evidence.kind === "proofs") checkProofs(claim, evidence.proofs, translate, meter);
    else ensure(refutes(claim, evidence, meter), "the witness does not replay");
  });
}
