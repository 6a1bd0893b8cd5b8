import {
  Cells,
  type Claim,
  type Configuration,
  configurationsIn,
  evaluation,
  type Evidence,
  type Goal,
  goalsOf,
  Hull,
  refutes,
  runMeets,
  type Span,
  startsOf,
  wordsRefute,
} from "@myriad/arithmetic/accumulators/model";
import { getOrCreate, type Meter } from "@myriad/core";
import { certifier, ensure, isIndex } from "../certification.js";

/** The hulls hold the start, no step leads out of them, and none meets the goal. */
function checkSpan(goal: Goal, span: Span, meter: Meter): void {
  const { variables, locations } = goal.automaton;
  const cells = new Cells(goal, meter);
  const points = configurationsIn(span);
  const hulls = new Map<string, Hull>();
  for (const point of points) {
    const { location, valuation } = point;
    const isWhole =
      valuation.length === variables.length &&
      valuation.every((value, at) => value || variables[at].isRegister);
    ensure(isIndex(location, locations.length) && isWhole, "a point is no configuration");
    getOrCreate(hulls, cells.keyOf(point), () => new Hull()).add(valuation);
  }
  const isCovered = (one: Configuration): boolean | undefined =>
    hulls.get(cells.keyOf(one))?.contains(one.valuation);
  ensure(startsOf(goal.automaton).every(isCovered), "the hulls leave out the start");
  for (const point of points) {
    for (const move of cells.movesFrom(point))
      ensure(isCovered(move), "a step leads out of the hulls");
    const { points: own } = hulls.get(cells.keyOf(point))!;
    if (own[0] === point.valuation)
      ensure(
        cells.demandsAt(point).every((demands) => refutes(own, demands)),
        "a hull does not exclude the goal",
      );
  }
}

/** Whether the evidence shows that the claim holds. */
function proves(claim: Claim, evidence: Evidence, meter: Meter): boolean {
  if ("word" in claim) {
    const { holds, outputs } = evaluation(claim, meter);
    ensure(
      evidence.kind === "outputs" && JSON.stringify(evidence.outputs) === JSON.stringify(outputs),
      "the word has other outputs",
    );
    return holds;
  }
  const goals = goalsOf(claim, meter);
  if (evidence.kind === "hulls") {
    goals.forEach((goal, at) => checkSpan(goal(), evidence.spans[at], meter));
    return true;
  }
  const isRefuted =
    claim.kind === "never" || claim.kind === "deterministic"
      ? evidence.kind === "run" && runMeets(goals[0](), evidence.run, claim.integers, meter)
      : evidence.kind === "words" && wordsRefute(claim, evidence.words, meter);
  ensure(isRefuted, "the witness does not replay");
  return false;
}

/**
 * Checks that evidence proves a verdict on a claim about accumulators. It trusts the steps, products
 * and linear algebra of `@myriad/arithmetic/accumulators/model`.
 */
export const certifyAccumulatorClaim = certifier(proves);
