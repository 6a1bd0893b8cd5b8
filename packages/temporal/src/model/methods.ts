import type { WordClaim } from "./claims.js";
import type { CtlClaim, Labelling } from "./ctl.js";
import type { Derivation, Summaries } from "./derivation.js";
import type { WordClaimEvidence } from "./evidence.js";
import { propositionalForm } from "./plans.js";
import type { PushdownClaim } from "./pushdown.js";

export type Claim = WordClaim | CtlClaim | PushdownClaim;
export type Evidence = WordClaimEvidence | Labelling | Derivation | Summaries;
export type Method =
  "word-evaluation" | "ltl-sat" | "buchi-product" | "ctl-labelling" | "pushdown-summaries";

export function methodFor(claim: Claim): Method {
  if (claim.kind === "accepts") return "word-evaluation";
  if (claim.kind === "empty") return propositionalForm(claim) ? "ltl-sat" : "buchi-product";
  return claim.kind === "ctl" || claim.kind === "condition"
    ? "ctl-labelling"
    : "pushdown-summaries";
}
