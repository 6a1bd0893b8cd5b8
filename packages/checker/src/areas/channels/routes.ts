import { type Claim, decide, type Method, methodFor } from "@myriad/counter-systems/channels";
import type { Procedure, Route } from "../../problem.js";

const PROCEDURES: readonly (Procedure & { readonly method: Method })[] = [
  {
    method: "bounded-channels",
    needs: "Any claim about channel systems `within buffers k`, or about systems without channels",
    guarantees: "Decides the claim, and counts configurations exactly.",
    evidence:
      "A replayed run or loop, the reachable configurations, a ranking of them, or an invariant that holds even with unbounded lossy channels.",
  },
  {
    method: "lossy-saturation",
    needs:
      "`reaches`, `never`, `accepts`, emptiness, or inclusion in finite automata, of a system whose queues are all lossy",
    guarantees: "Decides the claim, in time that no primitive recursive function bounds.",
    evidence:
      "A replayed run, or an inductive invariant: the order of messages in each control state, and the minimal contents that it excludes.",
  },
  {
    method: "lossy-unfolding",
    needs: "`is terminating`, of a system whose queues are all lossy",
    guarantees: "Decides the claim.",
    evidence:
      "A replayed loop, or a ranking that every step descends, of configurations or of control states.",
  },
  {
    method: "channel-search",
    needs:
      "Without a bound: a reliable queue, a count of configurations, or inclusion in a system with channels",
    guarantees:
      "The problem is undecidable. It answers if it finds a witness, if the configurations run out, or if a proof is found that holds even with lossy channels. After a fixed amount of work it gives up.",
    evidence: "As for the three methods above.",
  },
];

/** Exactly one applies to each claim. */
export const ROUTES: readonly Route<Claim>[] = PROCEDURES.map((procedure) => ({
  ...procedure,
  applies: (claim) => methodFor(claim) === procedure.method,
  solve: (claim, budget) => decide(claim, { budget }),
}));
