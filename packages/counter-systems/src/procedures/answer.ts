import type { Meter, Outcome } from "@myriad/core";
import type { Evidence, Witness } from "../model/evidence.js";
import type { Claim } from "../model/net.js";
import { refutes } from "../model/witness.js";

export type Answer = Outcome<Evidence>;

export const proved = (method: string, evidence?: Evidence | null): Answer => ({
  verdict: "holds",
  method,
  evidence: evidence ?? undefined,
});

/** The only way to report a witness, so that a fault in a search cannot become a wrong verdict. */
export function refuted(method: string, claim: Claim, witness: Witness, meter: Meter): Answer {
  if (!refutes(claim, witness, meter)) throw new Error(`a witness of ${method} did not replay`);
  return { verdict: "fails", method, evidence: witness };
}
