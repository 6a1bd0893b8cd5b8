import { type Budget, Meter } from "@myriad/core";
import {
  casesOf,
  type Claim,
  type Evidence,
  isAboutInfiniteRuns,
  Product,
  type Proof,
  refutes,
} from "@myriad/underapproximation/messages/model";
import { type Certification, certification, ensure, isIndex } from "../certification.js";

function checkClosure(product: Product, proof: Proof, isInfinite: boolean): void {
  ensure(proof.kind === "closure", "this kind of evidence does not apply");
  const states = [...product.initial];
  for (const [earlier, edge] of proof.origins) {
    ensure(isIndex(earlier, states.length), "a state does not follow from an earlier one");
    states.push(product.successors(states[earlier])[edge].to);
  }
  const ranks = new Map(states.map((state, at) => [state, isInfinite ? proof.ranks![at] : 0]));
  const missed = new Map<number, bigint>();
  for (const [state, rank] of ranks) {
    ensure(Number.isInteger(rank), "a state has no rank");
    ensure(isInfinite || !product.isGoal(state), "a sought run ends in one of the states");
    for (const { to, misses } of product.successors(state)) {
      ensure(ranks.has(to), "a step leaves the states");
      ensure(ranks.get(to)! <= rank, "a step raises the rank");
      if (ranks.get(to) === rank) missed.set(rank, (missed.get(rank) ?? -1n) & misses);
    }
  }
  ensure(!isInfinite || ![...missed.values()].includes(0n), "a rank may have a fair cycle");
}

/**
 * Checks that evidence proves a verdict on a claim about message-passing systems. A finite witness is
 * evaluated on its cuts. A proof, an infinite witness or a large given chart trusts the automaton of the formula.
 */
export function certifyMessageClaim(
  claim: Claim,
  answer: { readonly verdict: string; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  return certification(() => {
    const [evidence, meter] = [answer.evidence as Evidence | undefined, Meter.of(budget)];
    ensure(evidence !== undefined, "there is no evidence");
    const proven = evidence.kind === "proofs" ? "holds" : "fails";
    ensure(proven === answer.verdict, `the evidence shows "${proven}", not "${answer.verdict}"`);
    if (evidence.kind !== "proofs")
      return ensure(refutes(claim, evidence, meter), "the witness does not replay");
    casesOf(claim, meter).forEach((sought, at) => {
      if (sought.given !== undefined)
        ensure(!refutes(claim, { kind: "given", case: at }, meter), "the given chart is a witness");
      else {
        const product = new Product(claim, sought, meter);
        checkClosure(product, evidence.proofs[at], isAboutInfiniteRuns(claim));
      }
    });
  });
}
