import type { Meter, Outcome } from "@myriad/core";
import type { Evidence, Finding, Run, Witness } from "../model/evidence.js";
import type { Claim } from "../model/net.js";
import { refutes } from "../model/witness.js";

export type Answer = Outcome<Evidence> & {
  /** What was found, where a part of it has no certificate and so there is no `evidence`. */
  readonly outline?: Finding | { readonly kind: "count"; readonly value: string };
};

/** A finding is evidence only if its proof is there. */
export function found(verdict: "holds" | "fails", method: string, finding: Finding): Answer {
  return finding.kind === "runs" || finding.proof
    ? { verdict, method, evidence: finding }
    : { verdict, method, outline: finding };
}

export const proved = (method: string, evidence?: Evidence | null): Answer => ({
  verdict: "holds",
  method,
  evidence: evidence ?? undefined,
});

/** The run of a `never` that fails. */
export function runOf(answer: Answer): Run {
  if (answer.verdict === "fails" && answer.evidence?.kind === "run") return answer.evidence.run;
  throw new Error("a failure has no run");
}

/** The only way to report a witness, so that a fault in a search cannot become a wrong verdict. */
export function refuted(method: string, claim: Claim, witness: Witness, meter: Meter): Answer {
  if (!refutes(claim, witness, meter)) throw new Error(`a witness of ${method} did not replay`);
  return { verdict: "fails", method, evidence: witness };
}
