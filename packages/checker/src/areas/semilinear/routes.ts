import type { SemilinearClaim } from "@myriad/arithmetic/semilinear/model";
import type { Route } from "../../problem.js";

const SOURCE = "Figueira and Lin, Reasoning on Data Words over Numeric Domains, 2022";

const solve: Route<SemilinearClaim>["solve"] = async (claim, budget) =>
  (await import("@myriad/arithmetic/semilinear")).decideSemilinear(claim, { budget });

export const ROUTES: readonly Route<SemilinearClaim>[] = [
  {
    method: "semilinear-evaluation",
    needs: "`accepts` or `rejects`, with formulas or automata that count whole numbers by value",
    guarantees:
      "Decides the claim. Without variables or choices, each operator takes time linear in the word.",
    evidence:
      "The word is evaluated again, with the parameters and runs that were found. That there are none has no certificate.",
    source: SOURCE,
    applies: ({ kind }) => kind === "accepts",
    solve,
  },
  {
    method: "semilinear-parikh",
    needs: "Any other claim about the words of these",
    guarantees:
      "Decides the claim in the cases that [semilinear.md](semilinear.md#what-is-decided) lists. A short word may come from `semilinear-search`. Elsewhere the problem is undecidable, and that search gives up after a fixed amount of work.",
    evidence: "A replayed word. A proof that there is none has no certificate.",
    source: SOURCE,
    applies: ({ kind }) => kind === "empty",
    solve,
  },
];

export const LENGTHS: Route<SemilinearClaim> = {
  method: "semilinear-lengths",
  needs: "`lengths`",
  guarantees: "Exact wherever `semilinear-parikh` decides emptiness and there is no `memory`.",
  evidence: "None.",
  source: SOURCE,
  applies: () => true,
  async solve(claim, budget) {
    const outcome = await (
      await import("@myriad/arithmetic/semilinear")
    ).lengthsOf(claim.language, claim, { budget });
    return outcome.verdict === "unknown"
      ? outcome
      : { ...outcome, evidence: undefined, lengths: outcome.evidence };
  },
};
