import { type Claim, decide, type Method, methodsFor } from "@myriad/register-automata";
import type { Procedure, Route } from "../../problem.js";

const DIERL_HOWAR = "Dierl and Howar, Reach on Register Automata via History Independence, 2022";

function route(method: Method, procedure: Omit<Procedure, "method">): Route<Claim> {
  return {
    method,
    ...procedure,
    applies: (claim) => methodsFor(claim).includes(method),
    solve: (claim, budget) => decide(claim, { method, budget }),
  };
}

/** Tried from the top, until one gives a verdict. */
export const ROUTES: readonly Route<Claim>[] = [
  route("word-simulation", {
    needs: "`accepts` or `rejects`, on register automata and a finite word",
    guarantees: "Decides the claim.",
    evidence: "An accepting run is replayed. For a rejection, all runs are followed again.",
  }),
  route("permutation-groups", {
    needs:
      "Equivalence or inclusion of two deterministic fresh-register automata, whose events carry at most one value that is in one register or in none",
    guarantees:
      "Decides equivalence in polynomial time. An inclusion goes on to the next method if the two differ in the allowed direction.",
    evidence: "A replayed word, or a bisimulation given by generators.",
    source:
      "Murawski, Ramsay and Tzevelekos, Polynomial-Time Equivalence Testing for Deterministic Fresh-Register Automata, 2018",
  }),
  route("cube-search", {
    needs:
      "`reaches`, `never`, `is`, or emptiness of a combination of register automata without `!`",
    guarantees: "Decides the claim, which is PSPACE-complete.",
    evidence:
      "A replayed run, or an inductive invariant. Input completeness has no certificate if an input must be globally fresh.",
    source: DIERL_HOWAR,
  }),
  route("subset-cube-search", {
    needs: "Inclusion, equivalence, validity or `!`, on register automata",
    guarantees:
      "Decides the claim if each automaton that has to reject is deterministic. Otherwise, and unless `thread-saturation` applies, the problem is undecidable: it finds every counterexample unless such an automaton guesses, and a proof if the sets of runs close up.",
    evidence:
      "A replayed word, or an inductive invariant. There is no certificate if an automaton that has to reject reads globally fresh values.",
    source: DIERL_HOWAR,
  }),
  route("word-search", {
    needs: "The same, where an automaton that has to reject uses `any` or `fresh`",
    guarantees:
      "The problem is undecidable. It finds a shortest counterexample given time, and proves the claim only if the words run out.",
    evidence: "A replayed word. A proof has no certificate.",
  }),
  route("cube-coverage", {
    needs: "The reachable locations or fireable transitions of a register automaton",
    guarantees: "Computes them exactly.",
    evidence: "Runs that visit all of them, and an inductive invariant that excludes the rest.",
    source: DIERL_HOWAR,
  }),
];
