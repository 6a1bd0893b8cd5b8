import { atomsOf } from "@myriad/core";
import type { Answer } from "@myriad/underapproximation";
import { type Claim, type Method, methodFor } from "@myriad/underapproximation/model";
import type { Procedure, Route } from "../../problem.js";

/** An answer that is not `unknown`. */
export type Finding = Answer & { readonly verdict: "holds" | "fails" };

const STRETCHES =
  "A replayed run, or summaries of each stretch with a regular language for each stack, closed under all steps and switches.";

const PROCEDURES: readonly (Procedure & { readonly method: Method })[] = [
  {
    method: "stack-summaries",
    needs:
      "`reaches`, `never`, emptiness or one-way `pdl`, of a system with at most one stack and no other structure",
    guarantees:
      "Decides the claim at any depth, in time polynomial in the number of control states.",
    evidence:
      "A replayed run, in which each call is written once, or summaries that are closed under all steps.",
  },
  {
    method: "context-bounded",
    needs: "The same claims, or `visibleStates`, of a system with stacks `within contexts k`",
    guarantees: "Decides the claim at any depth. A witness has the fewest contexts.",
    evidence: `${STRETCHES} From 6 contexts on, it may be all reachable configurations. A count has none.`,
    source: "Qadeer and Rehof, Context-Bounded Model Checking of Concurrent Software, 2005",
  },
  {
    method: "phase-bounded",
    needs: "The same claims, of a system with stacks `within phases k`",
    guarantees:
      "Decides the claim at any depth, by searching backward in time. The cost can be doubly exponential in k.",
    evidence: STRETCHES,
    source:
      "La Torre, Madhusudan and Parlato, A Robust Class of Context-Sensitive Languages, 2007, for the bound",
  },
  {
    method: "scope-bounded",
    needs: "The same claims, of a system with stacks `within scope k`",
    guarantees: "Decides the claim at any depth and for any number of contexts.",
    evidence: STRETCHES,
  },
  {
    method: "buffer-bounded",
    needs:
      "The same claims, or `configurations`, of a system with stacks, queues or bags `within buffers k`",
    guarantees: "Decides the claim. A witness is a shortest run.",
    evidence: "A replayed run, or the reachable configurations. A count has none.",
  },
  {
    method: "bag-net",
    needs: "The same claims without a bound, of a system whose structures are all bags",
    guarantees: "Decides the claim, as coverability or reachability in a Petri net.",
    evidence: "A replayed run, or the certificate for the net, if its procedure has one.",
  },
  {
    method: "term-saturation",
    needs:
      "Any claim about behaviours `within width k` or `within splitWidth k`; `mso`, two-way `pdl` and inclusion within any bound or on one stack; `mso` on cographs and graphs",
    guarantees:
      "Decides the claim at any run length. The cost is exponential in the width, and grows by one exponential for each alternation of quantifiers.",
    evidence:
      "A graph on which the claim is evaluated, with a term or an order that meets the bound. Or states of the automaton on terms that are closed under all joins.",
    source: "Bollig and Gastin, Non-Sequential Theory of Distributed Systems, 2021",
  },
  {
    method: "rising-bounds",
    needs:
      "Without a bound: any other claim about a system or architecture with stacks, queues or bags",
    guarantees:
      "The problem is undecidable. It raises a bound until it finds a witness, until the reachable configurations stop growing, or until the budget ends, and then names the largest bound that it cleared. It also tries proofs that ignore the order or the number of items.",
    evidence: "As for the methods above, or control states that no move leaves.",
  },
  {
    method: "graph-evaluation",
    needs: "`accepts` or `rejects` with a given behaviour or cograph, or a measure of a behaviour",
    guarantees: "Decides the claim. A width takes polynomial time for each value that it may have.",
    evidence: "The claim is evaluated again. A measure has none.",
  },
];

/** Exactly one applies to each claim. */
export const ROUTES: readonly Route<Claim>[] = PROCEDURES.map((procedure) => ({
  ...procedure,
  applies: (claim) => methodFor(claim) === procedure.method,
  solve: async (claim, meter) => (await import("@myriad/underapproximation")).decide(claim, meter),
}));

/** The translations that evidence about the runs of a machine takes as given. */
export function trustsIn(claim: Claim, { evidence }: Finding): string[] {
  const kinds: readonly (string | undefined)[] =
    evidence?.kind === "proofs" ? evidence.proofs.map(({ kind }) => kind) : [evidence?.kind];
  const followsRuns = kinds.some((kind) =>
    /run|stretches|configurations|controls|net/.test(kind ?? ""),
  );
  const hasFormula =
    claim.kind === "empty" && atomsOf(claim.language).some(({ kind }) => kind === "pdl");
  const isReversed = kinds.includes("stretches") && methodFor(claim) === "phase-bounded";
  return [
    ...(followsRuns && hasFormula ? ["the automaton of a formula"] : []),
    ...(kinds.includes("net") ? ["the translation to a net"] : []),
    ...(kinds.includes("pieces") ? ["the automaton on terms"] : []),
    ...(isReversed ? ["the reversal of the system"] : []),
  ];
}
