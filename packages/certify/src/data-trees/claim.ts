import {
  type Configuration,
  configurationsOf,
  isMember,
  type NoTreeClaim,
  refutes,
  Shelf,
  taskOf,
  type TreeClaim,
  type TreeEvidence,
  TreeSpace,
} from "@myriad/alternating-automata/trees/model";
import { type Budget, Meter } from "@myriad/core";
import { type Forest, isForest, isXmlTree } from "@myriad/data-words";
import { type Certification, certification, ensure } from "../certification.js";

/**
 * Each member's every move has a child above a member. For one that owes nothing it is an earlier
 * member, since a cycle would be an infinite tree.
 */
function checkAntichain(space: TreeSpace, members: readonly Configuration[]): void {
  const hopeless = new Shelf<true>(space);
  const isHopeless = (one?: Configuration): boolean => !!one && !!hopeless.below(one);
  const check = (member: Configuration): void =>
    ensure(
      space.moves(member).every(({ children }) => children.some(isHopeless)),
      "a member has a move that leaves the antichain",
    );
  ensure(
    members.every(({ size }) => size < Infinity),
    "a member has no finite size",
  );
  const owing = members.filter((member) => space.owes(member));
  for (const member of members.filter((one) => !space.owes(one))) {
    check(member);
    hopeless.add(member, true);
  }
  for (const member of owing) hopeless.add(member, true);
  owing.forEach(check);
  ensure(space.starts.every(isHopeless), "a start is above no member");
}

/**
 * Each member has a move whose children are below members. For one that owes something they are
 * earlier members, so that every branch pays its debts.
 */
function checkStrategy(space: TreeSpace, members: readonly Configuration[]): void {
  ensure(space.obstacle === undefined, "a strategy proves nothing outside the decidable classes");
  const met = new Shelf<true>(space);
  const isMet = (one?: Configuration): boolean => !one || !!met.above(one);
  const check = (member: Configuration): void =>
    ensure(
      space.moves(member).some(({ children }) => children.every(isMet)),
      "a member has no move that stays in the strategy",
    );
  const calm = members.filter((member) => !space.owes(member));
  for (const member of calm) met.add(member, true);
  calm.forEach(check);
  for (const member of members.filter((one) => space.owes(one))) {
    check(member);
    met.add(member, true);
  }
  ensure(space.starts.some(isMet), "no start is below a member");
}

function isOverAlphabet({ nodes }: Forest, claim: NoTreeClaim, meter: Meter): boolean {
  const known = new Set(
    taskOf(claim, meter).events.map(({ name, parameters }) => `${parameters.length} ${name}`),
  );
  return nodes.every(({ name, values }) => known.has(`${values.length} ${name}`));
}

/** Whether evidence proves a verdict on a claim about data trees or XML documents. */
export function certifyDataTreeClaim(
  claim: TreeClaim,
  answer: { readonly verdict: "holds" | "fails"; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  const meter = Meter.of(budget);
  return certification(() => {
    const evidence = answer.evidence as TreeEvidence;
    const holds = answer.verdict === "holds";
    if (claim.kind === "accepts") {
      ensure(evidence.kind === "evaluation", "the evidence is for another kind of claim");
      return ensure(isMember(claim, meter) === holds, "the tree evaluates to the other verdict");
    }
    ensure(holds === (evidence.kind === "antichain"), "the evidence is for the other verdict");
    if (evidence.kind === "specimen") {
      const { specimen } = evidence;
      ensure(
        claim.kind === "noTree"
          ? isForest(specimen) && isOverAlphabet(specimen, claim, meter)
          : isXmlTree(specimen) && !("nodes" in specimen),
        "the witness is no tree of the claim's kind",
      );
      return ensure(refutes(claim, specimen, meter), "the witness does not refute the claim");
    }
    ensure(evidence.kind !== "evaluation", "the evidence is for another kind of claim");
    const isFinite = evidence.kind === "strategy" && evidence.isFinite;
    const space = new TreeSpace(taskOf(claim, meter), isFinite ? "finite" : claim.trees);
    (holds ? checkAntichain : checkStrategy)(space, configurationsOf(space, evidence));
  });
}
