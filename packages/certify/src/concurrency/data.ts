import { type Budget, Meter } from "@myriad/core";
import {
  type Claim,
  type Evidence,
  isWitness,
  outlineOf,
  verdictOf,
} from "@myriad/underapproximation/data-stacks/model";
import type { TermAutomaton } from "@myriad/underapproximation/model";
import { type Certification, certification, ensure } from "../certification.js";
import { certifyConcurrentClaim } from "./claim.js";
import { checkPieces } from "./pieces.js";

/**
 * Checks that evidence proves a verdict on a claim about an automaton with data on its stacks.
 *
 * @param translate `termAutomaton` of `@myriad/underapproximation/data-stacks`. It is trusted.
 */
export function certifyDataStackClaim(
  claim: Claim,
  answer: { readonly verdict: string; readonly evidence?: unknown },
  budget?: Budget | Meter,
  translate?: (claim: Claim, meter: Meter) => TermAutomaton | undefined,
): Certification {
  let inner: Certification | undefined;
  const outer = certification(() => {
    const [evidence, meter] = [answer.evidence as Evidence | undefined, Meter.of(budget)];
    ensure(evidence !== undefined, "there is no evidence");
    const proven = verdictOf(claim, evidence.kind === "run");
    ensure(proven === answer.verdict, `the evidence shows "${proven}", not "${answer.verdict}"`);
    if (evidence.kind === "run")
      return ensure(isWitness(claim, evidence.run, meter), "the witness does not replay");
    if (evidence.kind === "pieces") {
      const automaton = translate?.(claim, meter);
      ensure(automaton, "a proof by pieces needs the claim's automaton on terms");
      return checkPieces(automaton, evidence, meter);
    }
    inner = certifyConcurrentClaim(
      outlineOf(claim, meter).claim,
      { verdict: "holds", evidence: evidence.proof },
      meter,
    );
  });
  return inner ?? outer;
}
