import type { Meter, Outcome } from "@myriad/core";
import type { Route } from "../../problem.js";

export interface Input {
  readonly isMembership: boolean;
  decide(meter: Meter): Promise<Outcome<unknown>>;
}

const solve: Route<Input>["solve"] = (input, meter) => input.decide(meter);

export const ROUTES: readonly Route<Input>[] = [
  {
    method: "tree-evaluation",
    needs:
      "`accepts` or `rejects` of a tree or an XML document, with `mu`, `ctl`, a tree automaton, a query or a DTD",
    guarantees:
      "Decides the claim. Without gainy counters and `mso`, it takes polynomial time for a fixed number of registers.",
    evidence: "The tree is evaluated again.",
    applies: ({ isMembership }) => isMembership,
    solve,
  },
  {
    method: "tree-saturation",
    needs: "Any other claim about the trees or documents of those models",
    guarantees:
      "Decides the claim in the cases that `docs/data-trees.md` and `docs/xpath.md` list, with no primitive recursive bound. Elsewhere it tries small trees and a relaxation, for a fixed amount of work.",
    evidence:
      "A tree or document that is evaluated, a strategy that generates an infinite one, or an antichain.",
    source: "Jurdziński and Lazić, Alternation-free modal mu-calculus for data trees, 2007",
    applies: ({ isMembership }) => !isMembership,
    solve,
  },
];
