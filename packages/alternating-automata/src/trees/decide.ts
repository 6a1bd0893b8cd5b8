import { type Budget, Meter, type Outcome } from "@myriad/core";
import type { TreeClaim, TreeEvidence } from "./model/claims.js";
import { isMember } from "./model/membership.js";
import { decideEmptiness, METHOD, SEARCH_WORK } from "./search/emptiness.js";

export interface TreeOptions {
  /** @defaultValue no limit */
  readonly budget?: Budget | Meter;
  /** The work that each search may do outside the decidable classes. @defaultValue 4_000_000 */
  readonly searchWork?: number;
}

/**
 * Decides a claim about data trees or XML documents. A finite witness has been evaluated on the claim,
 * and the other evidence is for `@myriad/certify`.
 *
 * @throws InputError for a system or automaton that has no meaning on trees.
 */
export function decideOnTrees(claim: TreeClaim, options: TreeOptions = {}): Outcome<TreeEvidence> {
  const meter = Meter.of(options.budget);
  if (claim.kind !== "accepts")
    return meter.attempt(METHOD, () =>
      decideEmptiness(claim, meter, options.searchWork ?? SEARCH_WORK),
    );
  const method = "tree-evaluation";
  return meter.attempt<TreeEvidence>(method, () => ({
    verdict: isMember(claim, meter) ? "holds" : "fails",
    method,
    evidence: { kind: "evaluation" },
  }));
}
