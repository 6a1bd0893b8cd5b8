import { type Budget, BudgetExhausted, Meter, type Outcome } from "@myriad/core";
import {
  acceptsTree,
  type Antichain,
  inclusionsOf,
  type SharedTree,
  type TreeAutomaton,
  type TreeClaim,
  type TreeEvidence,
} from "../model/ranked.js";
import { withinWork } from "../work.js";
import { checkInclusion, type Inclusion } from "./inclusion.js";
import { lazy } from "./lazy-constructions.js";
import { findTree } from "./lazy.js";

/** Within this much work, only the search that gives a certificate runs. */
const FIRST_TURN = 6_000_000;

/** An accepted tree with the fewest nodes, if there is one. @throws BudgetExhausted */
export function smallestTree(
  automaton: TreeAutomaton,
  budget?: Budget | Meter,
): SharedTree | undefined {
  const search = findTree(lazy(automaton), budget);
  return search.kind === "nonempty" ? search.tree : undefined;
}

/** Either search can be exponentially quicker than the other, so they take ever longer turns. */
function raceInclusion(smaller: TreeAutomaton, larger: TreeAutomaton, meter: Meter): Inclusion {
  const turns = [
    { simulation: false, work: FIRST_TURN },
    { simulation: true, work: FIRST_TURN / 4 },
  ];
  for (const { simulation, work } of turns) {
    const before = meter.work;
    const inclusion = withinWork(work, meter, (budget) => {
      meter.status = () => budget.status();
      return checkInclusion(smaller, larger, { simulation, budget });
    });
    if (inclusion !== undefined) return inclusion;
    // A search that stopped early ran out of room, and would again.
    if (meter.work - before > work) turns.push({ simulation, work: 8 * work });
  }
  throw new BudgetExhausted("memory", "the JavaScript engine ran out of room");
}

/** Decides a claim about tree automata. Only a proof by simulation comes without evidence. */
export function decideTrees(claim: TreeClaim, budget?: Budget | Meter): Outcome<TreeEvidence> {
  const meter = Meter.of(budget);
  const method = "tree-antichains";
  return meter.attempt(method, (): Outcome<TreeEvidence> => {
    if (claim.kind === "accepts") {
      const verdict = acceptsTree(claim.automaton, claim.tree, meter) ? "holds" : "fails";
      return { verdict, method: "tree-membership", evidence: { kind: "tree", tree: claim.tree } };
    }
    const antichains: (Antichain | undefined)[] = [];
    for (const [smaller, larger] of inclusionsOf(claim)) {
      const inclusion = raceInclusion(smaller, larger, meter);
      if (inclusion.kind === "included") {
        antichains.push(inclusion.antichain);
        continue;
      }
      const tree = claim.kind === "empty" ? smallestTree(smaller, meter)! : inclusion.tree;
      if (!acceptsTree(smaller, tree, meter) || acceptsTree(larger, tree, meter)) {
        throw new Error("a counterexample to an inclusion does not replay");
      }
      return { verdict: "fails", method, evidence: { kind: "tree", tree } };
    }
    if (!antichains.every((one) => one !== undefined)) return { verdict: "holds", method };
    return { verdict: "holds", method, evidence: { kind: "antichains", antichains } };
  });
}
