import { Meter } from "@myriad/core";
import { type Claim, type Method, methodFor } from "@myriad/underapproximation/messages/model";
import type { Answer, Procedure, Route } from "../../problem.js";

export interface Input {
  readonly claim: Claim;
  /** Whether the question holds if the claim has a witness, as `accepts` does. */
  readonly isNegated: boolean;
}

/** Turns a verdict on the claim into one on the question, and back. */
export function verdictOn({ isNegated }: Input, verdict: Answer["verdict"]): Answer["verdict"] {
  return (verdict === "holds") === isNegated ? "fails" : "holds";
}

const PROCEDURES: readonly (Procedure & { readonly method: Method })[] = [
  {
    method: "cut-automata",
    needs:
      "`ltl` on cuts, infinite charts, or any claim about a system with capacities, if every channel has a capacity or the claim is `within buffers k`",
    guarantees:
      "Decides the claim. The cost can grow by one exponential for each alternation of `F`, `G` and `U`. Two systems are compared only on finite charts.",
    evidence:
      "A replayed run or loop, or the reachable states of the product with the formula's automaton, ranked if the charts are infinite.",
    source:
      "Bollig and Leucker, Modelling, Specifying, and Verifying Message Passing Systems, 2001",
  },
  {
    method: "rising-capacities",
    needs: "The same claims, if some channel has no capacity",
    guarantees:
      "The problem is undecidable. It raises the capacities until it finds a witness or they hold back no send. After a fixed amount of work it gives up.",
    evidence: "As for `cut-automata`.",
  },
  {
    method: "chart-evaluation",
    needs: "The same claims about one given `behaviour`",
    guarantees: "Decides the claim, on all the cuts of the chart.",
    evidence: "The claim is evaluated again.",
  },
];

/** Exactly one applies to each claim. */
export const ROUTES: readonly Route<Input>[] = PROCEDURES.map((procedure) => ({
  ...procedure,
  applies: ({ claim }) => methodFor(claim, new Meter()) === procedure.method,
  async solve(input, meter) {
    const outcome = (await import("@myriad/underapproximation/messages")).decide(
      input.claim,
      meter,
    );
    if (outcome.verdict === "unknown") return outcome;
    return { ...outcome, verdict: verdictOn(input, outcome.verdict) };
  },
}));
