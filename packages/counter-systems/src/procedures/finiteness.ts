import { and, type Meter, Race, range, type Strategy } from "@myriad/core";
import { type Case, casesOf } from "../analysis/cases.js";
import { rankAway } from "../analysis/ranking.js";
import { Reduction } from "../analysis/reduction.js";
import { add, filterEntries, forEachEntry, OMEGA, toCounts } from "../analysis/vectors.js";
import { withWeights } from "../analysis/weights.js";
import { atLeast, faultsStayApart, sensitivePlaces, weightRows } from "../model/conditions.js";
import type { Step } from "../model/evidence.js";
import { type Claim, type Net, toCount, type Vector, vectorOf } from "../model/net.js";
import { Effect } from "../model/semantics.js";
import { finish } from "../reachability/turns.js";
import { findLoop } from "../search/cycles.js";
import { leastStart } from "../search/enumerate.js";
import { ForwardSearch, type Limit } from "../search/forward.js";
import { compress, repeated } from "../search/runs.js";
import { Stepper } from "../search/stepper.js";
import { ReachabilityTree } from "../search/tree.js";
import { type Answer, proved, refuted } from "./answer.js";
import { searchCoverability } from "./coverability.js";

type FinitenessClaim = Claim & { kind: "bounded" | "terminating" };

const TREE = "reachability-tree";

/** Small nets are settled within this much work, which is about what starting a solver costs. */
const WORK_BEFORE_SOLVER = 50_000;

const MIXED = {
  verdict: "unknown",
  method: TREE,
  reason: "no search applies: a guard or assignment mixes places that gain or lose tokens",
} as const;

/** Initial markings such that each of the others is simulated by one of them. It may never end. */
function* starts(net: Net, meter: Meter): Generator<Vector> {
  const { places } = net;
  const sensitive = sensitivePlaces(net, meter);
  const open = range(places.length).filter((place) => places[place].most !== places[place].least);
  const tested = open.filter((place) => sensitive.has(place));
  const roomAt = (place: number, extra: bigint): bigint => {
    const { least, most } = places[place];
    return most !== undefined && BigInt(most) - BigInt(least) < extra
      ? BigInt(most) - BigInt(least)
      : extra;
  };
  for (let round = 0, extra = 1n; ; round++, extra *= 2n) {
    // If more tokens change nothing the rounds are short, and only their numbers grow.
    meter.tick(round ** 2);
    const more = vectorOf(
      open.filter((place) => !sensitive.has(place)).map((place) => [place, roomAt(place, extra)]),
    );
    function* vary(base: Vector, at: number): Generator<Vector> {
      if (at === tested.length) return yield base;
      for (let count = 0n; count <= roomAt(tested[at], extra); count++) {
        meter.tick();
        yield* vary(add(base, [tested[at], toCount(count)]), at + 1);
      }
    }
    yield* vary(add(leastStart(net), more), 0);
    if (open.every((place) => roomAt(place, extra + 1n) <= extra)) return;
  }
}

function* searchTree(
  claim: FinitenessClaim,
  cases: readonly Case[],
  meter: Meter,
): Strategy<Answer> {
  const { net } = claim;
  const stepper = new Stepper(net, new Set(cases.map(({ index }) => index)), meter);
  const tree = new ReachabilityTree(net, stepper, claim.kind, meter);
  for (const start of starts(net, meter)) {
    const witness = yield* tree.explore(start);
    if (witness !== undefined) return refuted(TREE, claim, witness, meter);
    yield;
  }
  if (!stepper.isExhaustive || !faultsStayApart(net)) return undefined;
  const hasOneStart = net.places.every(({ least, most }) => least === most);
  return proved(
    TREE,
    hasOneStart && stepper.isCheckable()
      ? { kind: "states", markings: tree.finished.map(toCounts) }
      : null,
  );
}

export async function proveByWeights(
  reduction: Reduction,
  meter: Meter,
): Promise<Answer | undefined> {
  const markable = range(reduction.top.length).filter((at) => reduction.isPlausible([at, 1]));
  if (markable.some((at) => reduction.top[at] === OMEGA)) return undefined;
  const rows = reduction.cases.flatMap(({ rule }) => weightRows(rule));
  const weights = await withWeights(markable, rows, meter, (solver) => solver.widest());
  if (weights.length < 2 * markable.length) return undefined;
  return proved("state-inequation", {
    kind: "weights",
    plausibility: reduction.describe(),
    weights: toCounts(weights),
  });
}

/** A proof of termination, or else the cases that an infinite run could still repeat. */
export async function proveByRanking(
  reduction: Reduction,
  meter: Meter,
): Promise<{ proof?: Answer; survivors: readonly Case[] }> {
  const isGain = ({ index }: Case): boolean => index >= reduction.net.rules.length;
  const steps = reduction.cases.filter((one) => !isGain(one));
  const gains = reduction.cases.filter(isGain).map(({ rule }) => rule.delta);
  const { layers, survivors } = await rankAway(steps, ({ rule }) => weightRows(rule), gains, meter);
  if (survivors.length > 0) return { survivors };
  const evidence = {
    kind: "ranking",
    plausibility: reduction.describe(),
    layers: layers.map(toCounts),
  } as const;
  return { proof: proved("linear-ranking", evidence), survivors };
}

function unlimitedStart(claim: FinitenessClaim, meter: Meter): Answer | undefined {
  const place = claim.net.places.findIndex(
    ({ most, fault }) => most === undefined || fault === "gainy",
  );
  return place < 0
    ? undefined
    : refuted("sign-analysis", claim, { kind: "unlimited", place }, meter);
}

/** The part of `decideBounded` that finds witnesses, as a search that can take turns. */
export function* searchUnbounded(net: Net, meter: Meter): Strategy<Answer> {
  const claim = { kind: "bounded", net } as const;
  return unlimitedStart(claim, meter) ?? (yield* searchTree(claim, casesOf(net, meter), meter));
}

export async function decideBounded(
  claim: Claim & { kind: "bounded" },
  meter: Meter,
): Promise<Answer> {
  const { net } = claim;
  const unlimited = unlimitedStart(claim, meter);
  if (unlimited !== undefined) return unlimited;
  const reduction = new Reduction(net, meter);
  reduction.analysePairs();
  const race = new Race<Answer>(meter).enter(searchTree(claim, reduction.cases, meter));
  const early = race.run(WORK_BEFORE_SOLVER);
  if (early !== undefined) return early;
  return (await proveByWeights(reduction, meter)) ?? race.run() ?? MIXED;
}

function* allLimits(reduction: Reduction, meter: Meter): Strategy<{ limits: Limit[] }> {
  const search = new ForwardSearch(reduction, reduction.moves(), meter);
  yield* search.run(() => false);
  return { limits: search.maximal() };
}

/** Completes a loop that lowers no place to a witness, with a run that brings the tokens it needs. */
async function reachLoop(claim: Claim, loop: readonly Case[], meter: Meter): Promise<Answer> {
  const { places, rules } = claim.net;
  const effect = new Effect();
  const steps: Step[] = [];
  for (const { index, needs, rule } of loop) {
    meter.tick();
    const gains = filterEntries(needs, (place) => places[place].fault === "gainy");
    forEachEntry(gains, (place, count) => steps.push(repeated(rules.length + place, count)));
    steps.push({ do: index });
    effect.append(Effect.of({ needs: [], delta: gains }), 1n);
    effect.append(Effect.of({ needs, delta: rule.delta }), 1n);
  }
  const condition = and(
    [...effect.needs].map(([place, count]) => atLeast([place, 1], toCount(count))),
  );
  const stem = await finish(
    searchCoverability({ kind: "never", net: claim.net, condition }, meter),
  );
  if (stem?.verdict !== "fails" || stem.evidence?.kind !== "run")
    throw new Error("a loop of limits is not reachable");
  return refuted(
    "coverability-graph",
    claim,
    { kind: "pump", run: stem.evidence.run, loop: compress(steps) },
    meter,
  );
}

export async function decideTerminating(
  claim: Claim & { kind: "terminating" },
  meter: Meter,
): Promise<Answer> {
  const { net } = claim;
  const reduction = new Reduction(net, meter);
  reduction.analysePairs();
  const race = new Race<Answer | { limits: Limit[] }>(meter).enter(
    searchTree(claim, reduction.cases, meter),
  );
  let result = race.run(WORK_BEFORE_SOLVER);
  if (result !== undefined && "verdict" in result) return result;

  const { proof, survivors } = await proveByRanking(reduction, meter);
  if (proof !== undefined) return proof;

  // With infinitely many starts the tree never ends, and only the limits can prove termination.
  if (reduction.isPlain) race.enter(allLimits(reduction, meter));
  result = race.run();
  if (result === undefined || "verdict" in result) return result ?? MIXED;
  const loop = await findLoop(reduction, result.limits, survivors, meter);
  if (loop === null) return proved("coverability-graph");
  return loop === undefined
    ? ((race.run() as Answer | undefined) ?? MIXED)
    : reachLoop(claim, loop, meter);
}
