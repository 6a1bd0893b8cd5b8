import type { Meter } from "@myriad/core";
import type { Claim } from "../model/claims.js";
import type { Evidence, Witness } from "../model/evidence.js";
import { replayWitness } from "../model/witness.js";

export interface Decided {
  readonly verdict: "holds" | "fails";
  readonly evidence?: Evidence;
}

/** What one method makes of a claim. */
export type Answer = Decided | { readonly verdict: "unknown"; readonly reason: string };

/** The only way to report a witness, so that a fault in a search cannot become a wrong verdict. */
export function refutedBy(claim: Claim, witness: Witness, meter: Meter): Decided {
  if (replayWitness(claim, witness, meter) !== "fails") {
    throw new Error(`a witness against a claim of kind "${claim.kind}" did not replay`);
  }
  return { verdict: "fails", evidence: witness };
}
