import type { Claim } from "@myriad/arithmetic/accumulators/model";
import type { Route } from "../../problem.js";

const solve: Route<Claim>["solve"] = async (claim, budget) =>
  (await import("@myriad/arithmetic/accumulators")).decideAccumulators(claim, { budget });

export const ROUTES: readonly Route<Claim>[] = [
  {
    method: "accumulator-evaluation",
    needs: "`maps`, `outputs`, `accepts` or `rejects`, with accumulators",
    guarantees: "Decides the claim, unless silent steps give a word endlessly many configurations.",
    evidence: "The word is evaluated again.",
    applies: (claim) => "word" in claim,
    solve,
  },
  {
    method: "affine-hulls",
    needs: "Any other claim about an automaton with accumulators, a reducer or a circuit",
    guarantees:
      "Decides the claim in the cases that [accumulators.md](accumulators.md#what-is-decided) lists, where a result may also name `accumulator-extremes`. Elsewhere `accumulator-search` gives up after a fixed amount of work.",
    evidence:
      "A replayed run or word, or an affine hull for each order of the registers. A proof by extremes has no certificate.",
    source: "Chen, Lengál, Tan and Wu, Register Automata with Linear Arithmetic, 2017",
    applies: (claim) => !("word" in claim),
    solve,
  },
];
