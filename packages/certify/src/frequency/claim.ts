import {
  type Ceilings,
  countingCasesOf,
  type FrequencyEvidence,
  isWithoutValues,
  judge,
  markedForms,
  scheduleOf,
  type WeightedGraph,
  weightedGraphOf,
  withoutCounting,
} from "@myriad/arithmetic/model";
import { BudgetExhausted, type Meter } from "@myriad/core";
import { behavioursOf, type WordClaim } from "@myriad/temporal/model";
import { certifier, ensure, reject } from "../certification.js";
import { certifyTemporalClaim } from "../temporal/claim.js";

/** A natural combination of the tallies is negative at the end of every path, so some tally is. */
function checkCeilings({ graph, sink }: WeightedGraph, proof: Ceilings, meter: Meter): void {
  const factors = proof.factors.map(BigInt);
  const ceilings = graph.map((_, node) =>
    proof.ceilings[node] === null ? null : BigInt(proof.ceilings[node]),
  );
  ensure(
    factors.every((factor) => factor >= 0n),
    "a factor is negative",
  );
  ensure(ceilings[0] !== null && ceilings[0] >= 0n, "the start is above its ceiling");
  ensure((ceilings[sink] ?? -1n) < 0n, "the last ceiling leaves room for a word");
  ceilings.forEach((ceiling, node) => {
    for (const { to, weights } of ceiling === null ? [] : graph[node]) {
      meter.tick();
      const sum = weights.reduce((total, weight, at) => total + weight * factors[at], ceiling!);
      ensure(ceilings[to] !== null && sum <= ceilings[to], "a step leads above a ceiling");
    }
  });
}

/** Whether the evidence shows that the claim holds. */
function proves(claim: WordClaim, evidence: FrequencyEvidence, meter: Meter): boolean {
  if (claim.kind === "accepts") return judge(claim, scheduleOf(claim.word), meter).isIn;
  if (evidence.kind === "schedule")
    return judge(claim, evidence.schedule, meter).isIn
      ? false
      : reject("the witness does not replay");
  if (evidence.kind === "plain") {
    const answer = { verdict: "holds", evidence: evidence.proof };
    const plain = certifyTemporalClaim(withoutCounting(claim, "wider"), answer, meter);
    if (plain.accepted) return true;
    if (plain.exhausted) throw new BudgetExhausted(plain.exhausted, plain.reason);
    reject(plain.reason);
  }
  const hasFormula = behavioursOf(claim.language).some(({ kind }) => kind === "formula");
  ensure(
    evidence.kind === "ceilings" && hasFormula && isWithoutValues(claim),
    "the evidence is for another kind of claim",
  );
  const cases = countingCasesOf(claim, meter);
  ensure(evidence.cases.length === cases.length, "the evidence is for another claim");
  cases.forEach((one, at) => {
    let form = 0;
    for (const marked of markedForms(one.terms, one.fixed, meter))
      checkCeilings(weightedGraphOf(one, marked, meter), evidence.cases[at][form++], meter);
  });
  return true;
}

/**
 * Checks that evidence proves a verdict on a claim about formulas that count. It trusts the
 * evaluator and the weighted graph of `@myriad/arithmetic/model`.
 */
export const certifyFrequencyClaim = certifier(proves);
