import type { Meter, Outcome } from "@myriad/core";
import type { Predicate } from "@myriad/logics/mso";
import type { SymbolicClaim } from "@myriad/tree-automata/model";
import type { Procedure, Route } from "../../problem.js";

export interface Input {
  readonly claim: SymbolicClaim<Predicate>;
  decide(meter: Meter): Promise<Outcome<unknown>>;
}

const LETTERS = "if each test speaks of one position and has no product of variables";

const PROCEDURES: Record<string, Procedure> = {
  accepts: {
    method: "symbolic-membership",
    needs: "`accepts` or `rejects`, on automata without memory and `mso` formulas",
    guarantees: `Decides the claim on a finite word or tree, and on an infinite word ${LETTERS}.`,
    evidence: "All runs are followed, and formulas are evaluated by their definition.",
  },
  "finite words": {
    method: "symbolic-antichains",
    needs:
      "a claim on finite words about `mso` formulas, and automata with tapes or with guards on numbers",
    guarantees: `Decides the claim ${LETTERS}. A witness is a shortest word. A claim about formulas alone names \`mso-compiler\`. Otherwise a \`bounded-search\` looks for a witness.`,
    evidence:
      "A replayed word; or the automaton of each subformula, compared with those of its parts. `is deterministic` has none.",
  },
  "infinite words": {
    method: "symbolic-buchi",
    needs: "a claim on infinite words about `mso` formulas and automata without memory",
    guarantees: `Decides the claim ${LETTERS}. Complements use breakpoints on weak automata, and otherwise Safra's construction.`,
    evidence: "A replayed lasso. A proof has no certificate.",
  },
  "finite trees": {
    method: "mso-compiler",
    needs: "a claim on finite trees about `mso` formulas",
    guarantees: `Decides the claim without \`sameLevel\` ${LETTERS}. A witness is a smallest forest.`,
    evidence:
      "A replayed forest; or the automaton of each subformula, compared with those of its parts.",
  },
  "full tree": {
    method: "chain-logic",
    needs: "a claim on the full tree about `mso` formulas",
    guarantees:
      "Decides the claim if there is no `set` quantifier and no product of variables, and each test on several nodes matters only while they are on one level.",
    evidence: "None.",
  },
};

export const ROUTES: readonly Route<Input>[] = Object.entries(PROCEDURES).map(
  ([key, procedure]) => ({
    ...procedure,
    applies: ({ claim }) => key === (claim.kind === "accepts" ? claim.kind : claim.on),
    solve: (input, meter) => input.decide(meter),
  }),
);
