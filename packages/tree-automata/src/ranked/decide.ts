import { type Budget, Meter, type Outcome } from "@myriad/core";
import {
  acceptsTree,
  type Antichain,
  inclusionsOf,
  type SharedTree,
  type TreeAutomaton,
  type TreeClaim,
  type TreeEvidence,
} from "../model/ranked.js";
import { checkInclusion } from "./inclusion.js";
import { findTree, lazy } from "./lazy.js";

/** An accepted tree with the fewest nodes, if there is one. @throws BudgetExhausted */
export function smallestTree(
  automaton: TreeAutomaton,
  budget?: Budget | Meter,
): SharedTree | undefined {
  const search = findTree(lazy(automaton), budget);
  return search.kind === "nonempty" ? search.tree : undefined;
}

/** Decides a claim about tree automata, with evidence for either verdict. */
export function decideTrees(claim: TreeClaim, budget?: Budget | Meter): Outcome<TreeEvidence> {
  const meter = Meter.of(budget);
  const method = "tree-antichains";
  return meter.attempt(method, (): Outcome<TreeEvidence> => {
    if (claim.kind === "accepts") {
      const verdict = acceptsTree(claim.automaton, claim.tree, meter) ? "holds" : "fails";
      return { verdict, method: "tree-membership", evidence: { kind: "tree", tree: claim.tree } };
    }
    const antichains: Antichain[] = [];
    for (const [smaller, larger] of inclusionsOf(claim)) {
      const inclusion = checkInclusion(smaller, larger, { budget: meter });
      if (inclusion.kind === "included") {
        antichains.push(inclusion.antichain!);
        continue;
      }
      const tree = claim.kind === "empty" ? smallestTree(smaller, meter)! : inclusion.tree;
      if (!acceptsTree(smaller, tree, meter) || acceptsTree(larger, tree, meter)) {
        throw new Error("a counterexample to an inclusion does not replay");
      }
      return { verdict: "fails", method, evidence: { kind: "tree", tree } };
    }
    return { verdict: "holds", method, evidence: { kind: "antichains", antichains } };
  });
}
