import { type Meter, type Outcome, Race, Ration, type Strategy } from "@myriad/core";
import { rationed } from "../../search/turns.js";
import type { Specimen, TreeEmptinessClaim, TreeEvidence } from "../model/claims.js";
import { listingOf } from "../model/listing.js";
import { refutes } from "../model/membership.js";
import { TreeSpace } from "../model/space.js";
import { type Task, taskOf } from "../model/task.js";
import { plansFrom, unfold } from "./plans.js";
import { Saturation } from "./saturation.js";
import { shrink } from "./shrinking.js";
import { searchSmallTrees } from "./small-trees.js";

export const METHOD = "tree-saturation";
export const SEARCH_WORK = 4_000_000;

/** Before the search for small trees starts, where saturation decides the claim anyway. */
const HEAD_START = 300_000;
const WORK_TO_SHRINK = 500_000;
const MOST_WRITTEN_NODES = 20_000;
const NODES_OF_AN_OPENING = { noTree: 20, noDocument: 40 };

function* saturating(
  claim: TreeEmptinessClaim,
  task: Task,
  space: TreeSpace,
): Strategy<TreeEvidence> {
  const settled = yield* new Saturation(space).run();
  if ("antichain" in settled) {
    const speaksOfAll = space.extent === claim.trees;
    return speaksOfAll ? { kind: "antichain", ...listingOf(space, settled.antichain) } : undefined;
  }
  const { plan } = settled;
  const limit = plan.nodes <= MOST_WRITTEN_NODES ? plan.nodes : NODES_OF_AN_OPENING[claim.kind];
  const { sketch, isWhole } = unfold(plan, space, task, limit);
  const specimen = task.decode(sketch);
  if (isWhole && refutes(claim, specimen!, space.meter))
    return { kind: "specimen", specimen: specimen! };
  if (space.obstacle !== undefined) return undefined;
  if (isWhole) throw new Error("a tree that the search found is no witness");
  const configurations = plansFrom(plan).map(({ configuration }) => configuration);
  const isFinite = space.extent === "finite";
  return { kind: "strategy", isFinite, ...listingOf(space, configurations), opening: specimen };
}

function* searching(claim: TreeEmptinessClaim, meter: Meter): Strategy<TreeEvidence> {
  const task = taskOf(claim, meter, true);
  const specimen = yield* searchSmallTrees(task, (one) => refutes(claim, one, meter));
  return specimen && { kind: "specimen", specimen };
}

function shrunk(claim: TreeEmptinessClaim, witness: Specimen, meter: Meter): Specimen {
  let smallest = witness;
  new Ration(meter, WORK_TO_SHRINK).run((ration) => {
    for (const smaller of shrink(witness, (one) => refutes(claim, one, ration))) smallest = smaller;
  });
  return smallest;
}

/** @param work How long a search may run that need not end. */
export function decideEmptiness(
  claim: TreeEmptinessClaim,
  meter: Meter,
  work: number,
): Outcome<TreeEvidence> {
  const task = taskOf(claim, meter);
  const space = new TreeSpace(task, claim.trees);
  const isInfinite = claim.trees === "infinite";
  const obstacle =
    space.obstacle ??
    (isInfinite && space.hasSilentCycle ? "a cycle of silent steps on infinite trees" : undefined);
  const race = new Race<TreeEvidence>(meter);
  const main = saturating(claim, task, space);
  // A finite witness is easier to read, so that search goes first.
  if (isInfinite)
    race.enter(rationed(saturating(claim, task, new TreeSpace(task, "finite")), meter, work));
  race.enter(obstacle ? rationed(main, meter, work) : main, isInfinite ? HEAD_START / 10 : 0);
  race.enter(
    rationed(searching(claim, meter), meter, obstacle ? work : work / 4),
    obstacle ? HEAD_START / 10 : HEAD_START,
  );
  const evidence = race.run();
  if (evidence === undefined) {
    const reason = `the claim has ${obstacle}, which is outside the decidable classes; a search of fixed length found neither a witness nor a proof`;
    return { verdict: "unknown", method: METHOD, reason };
  }
  if (evidence.kind !== "specimen")
    return { verdict: evidence.kind === "antichain" ? "holds" : "fails", method: METHOD, evidence };
  const specimen = shrunk(claim, evidence.specimen, meter);
  return { verdict: "fails", method: METHOD, evidence: { kind: "specimen", specimen } };
}
