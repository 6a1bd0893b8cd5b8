import { type Budget, Meter, type Outcome } from "@myriad/core";
import type { Answer } from "./answer.js";
import { decideCtl } from "./ctl/decide.js";
import { decideBySat } from "./ltl/satisfiability.js";
import { isInLanguage, readingsOf } from "./model/membership.js";
import { type Claim, type Evidence, methodFor } from "./model/methods.js";
import { propositionalForm } from "./model/plans.js";
import { decidePushdown } from "./pushdown/decide.js";
import { decideByProducts } from "./words/emptiness.js";

export interface DecideOptions {
  /** @defaultValue no limit */
  readonly budget?: Budget | Meter;
  /** The work after which a search on an undecidable claim gives up. @defaultValue a few seconds' */
  readonly searchWork?: number;
}

function apply(claim: Claim, meter: Meter, searchWork?: number): Answer {
  switch (claim.kind) {
    case "accepts": {
      const { word } = claim;
      const readings = readingsOf(claim, { word }, meter);
      return {
        verdict: isInLanguage(claim, word, readings) ? "holds" : "fails",
        evidence: { kind: "word", word, readings },
      };
    }
    case "empty": {
      const formula = propositionalForm(claim);
      return formula
        ? decideBySat(claim, formula, meter)
        : decideByProducts(claim, meter, searchWork);
    }
    case "ctl":
    case "condition":
      return decideCtl(claim, meter);
    default:
      return decidePushdown(claim, meter, searchWork);
  }
}

/**
 * Decides a claim. A witness has been replayed on the plain semantics, and every other verdict
 * carries a certificate for `@myriad/certify`.
 *
 * @throws InputError for a formula with a time bound, or a stack with ordered values.
 */
export function decide(
  claim: Claim,
  { budget, searchWork }: DecideOptions = {},
): Outcome<Evidence> {
  const meter = Meter.of(budget);
  const method = methodFor(claim);
  return meter.attempt(method, () => ({ ...apply(claim, meter, searchWork), method }));
}
