import { constantTruth, type Meter } from "@myriad/core";
import { isPlain } from "../model/conditions.js";
import type { Goal } from "../model/editor.js";
import type { Certificate, Step } from "../model/evidence.js";
import { alternativesOf, deadlock } from "../model/goals.js";
import type { Condition, Net } from "../model/net.js";
import { decompose } from "./decomposition/decompose.js";
import { decideByDiagram, SpaceSearch } from "./diagrams/space.js";
import { followEquation, stepBack } from "./equation/attempts.js";
import { Wiring } from "./explicit/circuit.js";
import { explore } from "./explicit/explore.js";
import { walkToGoal } from "./explicit/walk.js";
import { conjunctsOf, searchByEstimate } from "./guided.js";
import { type Attempt, type Discovery, fitsDoubles, type Problem } from "./problem.js";
import { Simplifier } from "./simplify.js";
import { patrolOf, spaceOf } from "./survey.js";
import { type Share, Turns } from "./turns.js";

/** A discovery in terms of the net that was asked about. */
export type Result = { readonly method: string } & (
  { readonly steps: readonly Step[] } | { readonly certificate: Certificate | undefined }
);

/** What the walks for a whole file may do before a condition gets a search of its own. */
const PATROL = 30_000;

/** The plain search goes first for this long, since its runs are the shortest. */
const TINY = 2000;

/** About what loading HiGHS costs. */
const BEFORE_HIGHS = 150_000;

function resultOf(discovery: Discovery, simplifier?: Simplifier): Result {
  const { method } = discovery;
  if ("steps" in discovery)
    return { method, steps: simplifier?.lift(discovery.steps) ?? discovery.steps };
  const { proof } = discovery;
  return {
    method,
    certificate: proof ? { kind: "simplified", steps: simplifier?.steps ?? [], proof } : undefined,
  };
}

/** Takes a disjunction apart, as each alternative reads fewer places and so allows more reductions. */
export async function* byCases(
  { net, condition }: Problem,
  meter: Meter,
): AsyncGenerator<void, Discovery | undefined> {
  const alternatives = alternativesOf(condition);
  if (alternatives.length < 2) return undefined;
  const cases: Certificate[] = [];
  let method = "";
  for (const alternative of alternatives) {
    let result: Result | undefined;
    const search = onSimplified(
      net,
      alternative,
      () => true,
      meter,
      (found) => (result ??= found),
      false,
    );
    try {
      while (result === undefined && !(await search.next()).done) yield;
    } finally {
      await search.return(undefined);
    }
    if (result === undefined || "steps" in result) return result;
    if (result.certificate) cases.push(result.certificate);
    ({ method } = result);
  }
  return { method, proof: cases.length === alternatives.length ? { kind: "cases", cases } : null };
}

/** The methods that work on what the reductions leave. */
async function* onSimplified(
  net: Net,
  goal: Goal,
  hasOwnDiagram: (size: number) => boolean,
  meter: Meter,
  report: (result: Result) => void,
  splits = true,
): AsyncGenerator<void, undefined> {
  const simplifier = new Simplifier(net, goal, meter);
  const problem = simplifier.result;
  const { places, rules } = problem.net;
  const turns = new Turns<Discovery>(meter);
  const enter = (attempt: Attempt, share?: Share): unknown => turns.enter(attempt, share);
  const isSettled = constantTruth(problem.condition) === false;
  const wiring =
    !isSettled && fitsDoubles(problem.net, [problem.condition])
      ? new Wiring(problem.net, [problem.condition], meter)
      : undefined;
  if (wiring) {
    enter(explore(wiring, meter), { after: -TINY });
    enter(walkToGoal(wiring, meter));
    if (hasOwnDiagram(places.length))
      enter(decideByDiagram(new SpaceSearch(problem.net), problem.condition, meter), {
        after: 10_000,
        weight: 2,
      });
    // Where the goal fixes most places, walks have no chance and the estimate is at its best.
    const isNarrow = 2 * (conjunctsOf(wiring)?.length ?? 0) > places.length;
    enter(
      searchByEstimate(wiring, meter),
      isNarrow ? { after: BEFORE_HIGHS / 5, weight: 16 } : { after: BEFORE_HIGHS, weight: 0.5 },
    );
  }
  const onStuck = (): unknown => enter(stepBack(problem, meter), { weight: 0.5 });
  enter(followEquation(problem, wiring, meter, onStuck), { weight: 2 });
  if (splits) enter(byCases(problem, meter), { after: 30_000 });
  // The decomposition is there for every net, but has a chance only on small ones.
  const isSmall = rules.length <= 40;
  if (isPlain(problem.net, meter))
    enter(
      decompose(problem, meter),
      isSmall ? { after: 20_000, weight: 2 } : { after: 2_000_000, weight: 0.1 },
    );
  try {
    for (let found; (found = yield* turns.next()) !== undefined; yield)
      report(resultOf(found, simplifier));
    return undefined;
  } finally {
    await turns.close();
  }
}

/**
 * Races all methods on a spelled-out net. A proof without a certificate does not end the race, so
 * each result is reported, and the caller stops when it has seen enough.
 */
export async function* race(
  net: Net,
  goal: Goal,
  alongside: readonly Condition[] | undefined,
  meter: Meter,
  report: (result: Result) => void,
): AsyncGenerator<void, undefined> {
  const condition = goal === "deadlock" ? deadlock(net) : goal;
  const fits = fitsDoubles(net, [condition]);
  const space = spaceOf(net);
  const turns = new Turns<Discovery>(meter);
  const patrol =
    alongside && fitsDoubles(net, alongside) ? patrolOf(net, alongside, meter) : undefined;
  if (patrol?.has(condition)) {
    const found = yield* new Turns<Discovery>(meter)
      .enter(patrol.seek(condition, meter))
      .first(PATROL);
    if (found) return void report(resultOf(found));
    patrol.dismiss(condition);
  }
  const isShared = fits && (alongside !== undefined || space.isStarted);
  if (isShared)
    turns.enter(
      decideByDiagram(space, condition, meter),
      space.isDone ? { after: -100_000, weight: 4 } : { after: 100_000, weight: 0.25 },
    );
  const hasOwnDiagram = (size: number): boolean => !isShared || size < 0.9 * net.places.length;
  turns.enter(onSimplified(net, goal, hasOwnDiagram, meter, report));
  try {
    for (let found; (found = yield* turns.next()) !== undefined; yield) report(resultOf(found));
    return undefined;
  } finally {
    await turns.close();
  }
}
