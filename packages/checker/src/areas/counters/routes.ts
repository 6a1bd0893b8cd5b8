import type { Claim } from "@myriad/counter-systems/model";
import type { Procedure, Route } from "../../problem.js";

function route(kinds: readonly Claim["kind"][], procedure: Procedure): Route<Claim> {
  return {
    ...procedure,
    applies: (claim) => kinds.includes(claim.kind),
    solve: async (claim, meter) => (await import("@myriad/counter-systems")).decide(claim, meter),
  };
}

export const ROUTES: readonly Route<Claim>[] = [
  route(["never", "deadlockFree", "oneSafe"], {
    method: "net-reachability",
    needs:
      "`reaches`, `never`, `is deadlockFree` or `is oneSafe`, on a net or counter automaton; or the words of counter automata",
    guarantees:
      "Decides the claim for plain nets. With resets, transfers or tests from above it does so if guards and the condition limit only lossy counters from above, or if all counters are gainy. Otherwise it finds every witness given time, and may find a proof. The result names the method that won: `sign-analysis`, `pair-analysis`, `state-inequation`, `forward-coverability`, `backward-coverability`, `random-walk`, `marking-search`, `stubborn-sets`, `guided-search`, `state-equation`, `induction`, `decision-diagram` or `decomposition`.",
    evidence:
      "A replayed run; a basis with its pair table and linear invariants, or a cover; or reductions, and then lemmas on the state equation, a closed diagram or a closed set of markings. A proof by `stubborn-sets` or `decomposition`, or by a large diagram, has no certificate.",
    source: "Lambert, A Structure to Decide Reachability in Petri Nets, 1992",
  }),
  route(["quasiLive", "live", "sound"], {
    method: "liveness",
    needs: "`is quasiLive`, `is live` or `is sound`, on a net",
    guarantees:
      "Decides the claim for plain nets. With inhibitor arcs it does so if the markings fit a decision diagram. Otherwise it looks for a dead transition.",
    evidence:
      "Runs that fire every transition; or a run, and a proof that a transition is never enabled after it. That a net is live or sound has no certificate.",
    source: "Hack, Decidability Questions for Petri Nets, 1976",
  }),
  route(["maximum", "configurations"], {
    method: "state-space",
    needs: "`maximum` or `configurations`, of a net or counter automaton",
    guarantees:
      "Computes it for plain nets, where it may be `unbounded`, and for any net with finitely many markings.",
    evidence:
      "For a finite maximum, a run that reaches it and a proof that none goes beyond. A count has no certificate.",
    source: "Ciardo, Lüttgen and Siminiceanu, Saturation, 2001",
  }),
  route(["bounded"], {
    method: "boundedness",
    needs: "`is bounded`, on a net or counter automaton",
    guarantees:
      "Decides the claim for plain and transfer nets. With resets or tests from above it is undecidable: a proof is found given time, and a refutation if some loop can be pumped. The result names `sign-analysis`, `state-inequation` or `reachability-tree`.",
    evidence:
      "A loop that grows; or positive weights that no step raises, or a closed set of markings.",
  }),
  route(["terminating"], {
    method: "termination",
    needs: "`is terminating`, on a net or counter automaton",
    guarantees:
      "Decides the claim for plain nets, and with resets, transfers and lossy counters if the initial markings are finitely many. Otherwise it looks for a loop and for a ranking. The result names `reachability-tree`, `linear-ranking` or `coverability-graph`.",
    evidence:
      "A loop that can be repeated; or a ranking, or markings in an order that every step descends. A proof by `coverability-graph`, or by the tree from several initial markings, has no certificate.",
  }),
  route(["coverabilitySet"], {
    method: "forward-coverability",
    needs: "`coverabilitySet`, of a net or counter automaton",
    guarantees:
      "Computes it for plain nets. With resets, transfers or tests from above the answer is `unknown`.",
    evidence:
      "The set is closed under steps, and a tree of pumped loops reaches each of its markings.",
  }),
];
