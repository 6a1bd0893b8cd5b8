import type { WordClaim } from "@myriad/temporal/model";
import type { Procedure, Route } from "../../problem.js";

const solve: Route<WordClaim>["solve"] = async (claim, budget) =>
  (await import("@myriad/arithmetic")).decideFrequency(claim, { budget });

const EVALUATION: Procedure = {
  method: "frequency-evaluation",
  needs: "`accepts` or `rejects`, with an `ltl` formula that counts",
  guarantees: "Decides the claim. Without values, each operator takes time linear in the word.",
  evidence: "The word is evaluated again.",
};

const EMPTINESS: Procedure = {
  method: "frequency-tallies",
  needs: "Any other claim about the words of an `ltl` formula that counts",
  guarantees:
    "Decides the claim in the cases that [frequency.md](frequency.md#what-is-decided) lists, where a result may also name `frequency-flat` or `frequency-horizon`. Elsewhere the problem is undecidable, and `frequency-search` gives up after a fixed amount of work.",
  evidence:
    "A replayed word with repeat counts, or ceilings on a sum of the tallies. The other proofs have no certificate.",
  source:
    'Decker, Temporal Logic for Properties with Relative Frequency, 2011; Bednarczyk and Michaliszyn, "Most of" Leads to Undecidability: Failure of Adding Frequencies to LTL, 2021',
};

export const ROUTES: readonly Route<WordClaim>[] = [
  { ...EVALUATION, applies: ({ kind }) => kind === "accepts", solve },
  { ...EMPTINESS, applies: ({ kind }) => kind === "empty", solve },
];
