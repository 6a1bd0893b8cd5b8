import { type Meter, Race, type Strategy } from "@myriad/core";
import { type Box, targetsOf } from "../analysis/cases.js";
import { type Move, Reduction } from "../analysis/reduction.js";
import { countAt, toCounts } from "../analysis/vectors.js";
import { requirementsOf } from "../model/conditions.js";
import type { Run } from "../model/evidence.js";
import type { Claim, Vector } from "../model/net.js";
import { replay, satisfies } from "../model/semantics.js";
import { refutes } from "../model/witness.js";
import { backward } from "../search/backward.js";
import { enumerate } from "../search/enumerate.js";
import { ForwardSearch } from "../search/forward.js";
import { Invariants } from "../search/invariants.js";
import { repeated, runAlong, runToLimit, runWithLosses } from "../search/runs.js";
import { VectorTrie } from "../search/trie.js";
import { type Answer, proved, refuted } from "./answer.js";

type NeverClaim = Claim & { kind: "never" };

/** About what starting a solver costs. A small net needs no HiGHS. */
function workBeforeSolver({ top, cases }: Reduction): number {
  return top.length * cases.length <= 2000 ? 3000 : 150_000 + 200 * cases.length;
}

/** Where the other searches apply they are usually faster, and where not they soon give up. */
const WORK_BEFORE_EXACT = 200_000;

const SLICE = 5000;

/** The searches of one claim. Where it is not monotone they prove too little, and give up. */
export class Portfolio {
  readonly invariants: Invariants;
  private readonly moves: readonly Move[];
  /** Each target without its unlimited places, and in full. */
  private readonly targets: ReadonlyMap<Vector, Box>;

  constructor(
    private readonly claim: NeverClaim,
    private readonly reduction: Reduction,
    targets: readonly Box[],
    private readonly meter: Meter,
  ) {
    this.invariants = new Invariants(reduction, meter);
    this.moves = reduction.moves();
    this.targets = new Map(targets.map((box) => [[...reduction.project(box.needs)], box]));
  }

  *forward(): Strategy<Answer> {
    const { reduction, targets, meter } = this;
    const goals = new VectorTrie(meter);
    for (const target of targets.keys()) goals.add(target);
    const search = new ForwardSearch(reduction, this.moves, meter);
    const limit = yield* search.run((vector) => goals.below(vector) !== undefined);
    if (limit === undefined) {
      const markings = search.maximal().map(({ marking }) => toCounts(marking.vector));
      return proved("forward-coverability", {
        kind: "cover",
        unlimited: reduction.unlimitedPlaces,
        markings,
      });
    }
    if (!reduction.isPlain) return undefined;
    const { needs } = targets.get(goals.below(limit.marking.vector)!)!;
    return this.tryRun("forward-coverability", runToLimit(reduction, limit, needs, meter));
  }

  *backward(): Strategy<Answer> {
    const { reduction, targets, invariants, meter } = this;
    const result = yield* backward(reduction, this.moves, [...targets.keys()], invariants, meter);
    if (result.kind === "closed") {
      const basis = result.basis.filter((vector) => !invariants.refute(vector)).map(toCounts);
      const method = basis.length === 0 ? "state-inequation" : "backward-coverability";
      return proved(method, {
        kind: "basis",
        plausibility: reduction.describe(),
        invariants: invariants.found.map(toCounts),
        basis,
      });
    }
    const { needs, upper } = targets.get(result.items[0])!;
    const moves = result.labels.toReversed();
    const run = reduction.isPlain
      ? runAlong(reduction, moves, needs)
      : runWithLosses(reduction.net, result.items.toReversed(), moves, upper);
    return this.tryRun(
      "backward-coverability",
      reduction.isPlain ? this.losingSurplus(run, needs) : run,
    );
  }

  *exact(): Strategy<Answer> {
    const { claim, meter } = this;
    const evidence = yield* enumerate(claim.net, claim.condition, meter);
    if (evidence?.kind === "run") return refuted("marking-search", claim, evidence, meter);
    return evidence === undefined ? undefined : proved("marking-search", evidence);
  }

  /** A condition with upper limits may need the lossy places to drop to the target. */
  private losingSurplus(run: Run, target: Vector): Run {
    const { net, condition } = this.claim;
    const end = net.places.some(({ fault }) => fault === "lossy")
      ? replay(net, run, this.meter)
      : undefined;
    if (end === undefined || satisfies(end, condition)) return run;
    const losses = net.places.flatMap(({ fault }, place) => {
      const surplus = end[place] - BigInt(countAt(target, place));
      return fault === "lossy" && surplus > 0n ? [repeated(net.rules.length + place, surplus)] : [];
    });
    return { ...run, steps: [...run.steps, ...losses] };
  }

  private tryRun(method: string, run: Run): Answer | undefined {
    const evidence = { kind: "run", run } as const;
    return refutes(this.claim, evidence, this.meter)
      ? { verdict: "fails", method, evidence }
      : undefined;
  }
}

/** Static analyses first, then searches that take turns. */
export async function* searchCoverability(
  claim: NeverClaim,
  meter: Meter,
): AsyncGenerator<void, Answer | undefined> {
  const reduction = new Reduction(claim.net, meter);
  const statically = (method: string): Answer =>
    proved(method, {
      kind: "basis",
      plausibility: reduction.describe(),
      invariants: [],
      basis: [],
    });
  const isPlausible = ({ needs }: Box): boolean => reduction.isPlausible(needs);
  const markable = targetsOf(claim.condition, meter).filter(isPlausible);
  if (markable.length === 0) return statically("sign-analysis");
  reduction.analysePairs();
  const targets = markable.filter(isPlausible);
  if (targets.length === 0) return statically("pair-analysis");

  const portfolio = new Portfolio(claim, reduction, targets, meter);
  const race = new Race<Answer>(meter);
  race.enter(portfolio.forward()).enter(portfolio.backward());
  const isMonotone = requirementsOf(claim.condition, meter).every(
    ({ upper, mixed }) => upper.length + mixed.length === 0,
  );
  if (!reduction.isPlain || !isMonotone) race.enter(portfolio.exact(), WORK_BEFORE_EXACT);
  function* run(work: number): Generator<void, Answer | undefined> {
    for (let left = work; left > 0 && !race.isOver; left -= SLICE, yield) {
      const answer = race.run(Math.min(left, SLICE));
      if (answer !== undefined) return answer;
    }
    return undefined;
  }
  const early = yield* run(workBeforeSolver(reduction));
  if (early !== undefined || race.isOver) return early;
  try {
    await portfolio.invariants.startSolver();
    return yield* run(Infinity);
  } finally {
    portfolio.invariants.dispose();
  }
}
