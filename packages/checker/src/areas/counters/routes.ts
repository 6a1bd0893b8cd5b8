import type { Claim } from "@myriad/counter-systems/model";
import type { Procedure, Route } from "../../problem.js";

function route(kind: Claim["kind"], procedure: Procedure): Route<Claim> {
  return {
    ...procedure,
    applies: (claim) => claim.kind === kind,
    solve: async (claim, meter) => (await import("@myriad/counter-systems")).decide(claim, meter),
  };
}

export const ROUTES: readonly Route<Claim>[] = [
  route("never", {
    method: "coverability",
    needs: "`reaches` or `never`, on a net or counter automaton",
    guarantees:
      "Decides the claim if guards and the condition limit only lossy counters from above, or if all counters are gainy. Otherwise it finds every witness given time, and a proof if one exists with the tested counters read as lossy, or if the markings run out. The result names the stage that settled it: `sign-analysis`, `pair-analysis`, `state-inequation`, `forward-coverability`, `backward-coverability` or `marking-search`.",
    evidence:
      "A replayed run; or a basis with its pair table and linear invariants, a cover, or a closed set of markings. The last has no certificate if there are several initial markings.",
  }),
  route("bounded", {
    method: "boundedness",
    needs: "`is bounded`, on a net or counter automaton",
    guarantees:
      "Decides the claim for plain and transfer nets. With resets or tests from above it is undecidable: a proof is found given time, and a refutation if some loop can be pumped. The result names `sign-analysis`, `state-inequation` or `reachability-tree`.",
    evidence:
      "A loop that grows; or positive weights that no step raises, or a closed set of markings.",
  }),
  route("terminating", {
    method: "termination",
    needs: "`is terminating`, on a net or counter automaton",
    guarantees:
      "Decides the claim for plain nets, and with resets, transfers and lossy counters if the initial markings are finitely many. Otherwise it looks for a loop and for a ranking. The result names `reachability-tree`, `linear-ranking` or `coverability-graph`.",
    evidence:
      "A loop that can be repeated; or a ranking, or markings in an order that every step descends. A proof by `coverability-graph`, or by the tree from several initial markings, has no certificate.",
  }),
  route("coverabilitySet", {
    method: "forward-coverability",
    needs: "`coverabilitySet`, of a net or counter automaton",
    guarantees:
      "Computes it for plain nets. With resets, transfers or tests from above the answer is `unknown`.",
    evidence:
      "The set is closed under steps, and a tree of pumped loops reaches each of its markings.",
  }),
];
