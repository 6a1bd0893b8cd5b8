import type { Meter } from "@myriad/core";
import { sameWord } from "@myriad/data-words";
import {
  Activations,
  casesOf,
  type Claim,
  type Evidence,
  isInLanguage,
  isOrdered,
  openPlan,
  pooledPlan,
  positionsOf,
  Product,
  propositionalForm,
  type PushdownClaim,
  readingsOf,
  unfoldDerivation,
  type WordClaim,
} from "@myriad/temporal/model";
import { certifier, ensure, isIndex, reject } from "../certification.js";
import { checkDeadCores } from "./dead-cores.js";
import { checkLabelling } from "./labelling.js";
import { checkCycle, checkRanking } from "./ranking.js";
import { checkSummaries } from "./summaries.js";

const MAX_POOL = 10_000;

/** Whether the evidence shows that the claim holds. */
function provesOfWords(claim: WordClaim, evidence: Evidence, meter: Meter): boolean {
  if (evidence.kind === "word") {
    const isIn = isInLanguage(claim, evidence.word, readingsOf(claim, evidence, meter));
    if (claim.kind === "empty") return isIn ? false : reject("the witness does not replay");
    const [given, wanted] = [evidence.word, claim.word].map(positionsOf);
    ensure(
      given.loop === wanted.loop && sameWord(given.events, wanted.events),
      "the evidence is about another word",
    );
    return isIn;
  }
  ensure(claim.kind === "empty", "the evidence is for another kind of claim");
  if (evidence.kind === "dead-cores") {
    checkDeadCores(
      propositionalForm(claim) ?? reject("the claim involves values"),
      claim.words === "finite",
      evidence,
      meter,
    );
    return true;
  }
  const cases = casesOf(claim, meter);
  if (evidence.kind === "rounds") {
    const plan = openPlan(cases[evidence.case], meter);
    ensure(plan.sound && claim.words === "infinite", "a cycle of this product proves nothing");
    checkCycle(new Product(plan.conjunction, meter), evidence);
    return false;
  }
  ensure(
    evidence.kind === "rankings" && evidence.cases.length === cases.length,
    "the evidence is for another claim",
  );
  cases.forEach((one, at) => {
    const { values } = evidence.cases[at];
    ensure(
      values === undefined || (isIndex(values, MAX_POOL) && !isOrdered(one)),
      "a pool of values does not apply",
    );
    const plan = values === undefined ? openPlan(one, meter) : pooledPlan(one, values, meter);
    ensure(plan.complete, "more values may be needed");
    checkRanking(new Product(plan.conjunction, meter), evidence.cases[at]);
  });
  return true;
}

function provesOfStack(claim: PushdownClaim, evidence: Evidence, meter: Meter): boolean {
  ensure(
    evidence.kind === "derivation" || evidence.kind === "summaries",
    "the evidence is for another kind of claim",
  );
  ensure(
    ["tables", "unwinding", "blind"].includes(evidence.treatment.kind),
    "the evidence is malformed",
  );
  const system = new Activations(claim, evidence.treatment, meter);
  if (evidence.kind === "summaries") checkSummaries(system, evidence);
  else unfoldDerivation(system, evidence, meter);
  return (evidence.kind === "derivation") === (claim.kind === "reads");
}

function proves(claim: Claim, evidence: Evidence, meter: Meter): boolean {
  switch (claim.kind) {
    case "empty":
    case "accepts":
      return provesOfWords(claim, evidence, meter);
    case "ctl":
    case "condition":
      ensure(evidence.kind === "labelling", "the evidence is for another kind of claim");
      checkLabelling(claim, evidence, meter);
      return claim.kind === "condition" || !evidence.truths.includes(false);
    default:
      return provesOfStack(claim, evidence, meter);
  }
}

/**
 * Checks that evidence proves a verdict on a temporal claim. A word is judged by the definitions.
 * A certificate is checked against the steps of `@myriad/temporal/model`, which it has to trust.
 */
export const certifyTemporalClaim = certifier(proves);
