import { type Budget, InputError, Meter, type Outcome, Ration } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import { within } from "../frequency/search.js";
import { byExtremes } from "./extremes.js";
import { byHulls, bySamples } from "./hulls.js";
import { copyingStep, flawOf } from "./model/automaton.js";
import type { Goal } from "./model/cells.js";
import {
  type Claim,
  evaluation,
  type Evidence,
  goalsOf,
  runMeets,
  type Span,
  wordsRefute,
} from "./model/claims.js";
import { type Run, wordAlong } from "./model/runs.js";
import { byWords, exchanged } from "./words.js";

export interface AccumulatorOptions {
  /** @defaultValue no limit */
  readonly budget?: Budget | Meter;
  /** The work after which a search on an undecidable claim gives up. @defaultValue a few seconds' */
  readonly searchWork?: number;
}

type Answer = Outcome<Evidence>;

const [HULLS, EXTREMES, SEARCH] = ["affine-hulls", "accumulator-extremes", "accumulator-search"];
const SEARCH_WORK = 1_500_000;

/** Short runs are tried for this long before the extremes are. */
const WORK_BY_HAND = 30_000;

const isRun = (found: Run | Span | undefined): found is Run =>
  found !== undefined && "legs" in found;

function whyOpen({ automaton, integers }: Claim): string {
  if (integers)
    return "the proofs are for rational values, and no witness among the integers was found";
  return copyingStep(automaton)
    ? "with accumulators that are copied or scaled this is undecidable, and a bounded search settles nothing"
    : "no method is known for several demands at once, or for a limit that strict guards only approach";
}

async function byRuns(claim: Claim, goal: Goal, meter: Meter, searchWork: number): Promise<Answer> {
  const { integers } = claim;
  const refuted = (method: string, run: Run): Answer => {
    if (!runMeets(goal, run, integers, meter)) throw new Error("a witness does not replay");
    return { verdict: "fails", method, evidence: { kind: "run", run } };
  };
  const found = byHulls(goal, integers, meter);
  if (isRun(found)) return refuted(HULLS, found);
  if (found !== undefined)
    return { verdict: "holds", method: HULLS, evidence: { kind: "hulls", spans: [found] } };
  const sampled = (work: number): Run | undefined =>
    new Ration(meter, work).run((ration) => bySamples(goal, integers, ration));
  const short = sampled(WORK_BY_HAND);
  if (short !== undefined) return refuted(SEARCH, short);
  const work = copyingStep(goal.automaton) ? searchWork : Infinity;
  const extreme = await within(work, meter, (ration) => byExtremes(goal, integers, ration));
  if (typeof extreme === "object") return refuted(EXTREMES, extreme);
  if (extreme === "none") return { verdict: "holds", method: EXTREMES };
  const longer = sampled(searchWork);
  return longer
    ? refuted(SEARCH, longer)
    : { verdict: "unknown", method: SEARCH, reason: whyOpen(claim) };
}

function wordsOf(claim: Claim, { automaton }: Goal, { legs: [{ steps }] }: Run): Word[] {
  const word = wordAlong(automaton, steps);
  if (claim.kind !== "commutative") return [word];
  return [
    word,
    exchanged(
      word,
      steps.findIndex(({ index }) => automaton.transitions[index].event === null) - 2,
    ),
  ];
}

function byOutputs(claim: Claim, meter: Meter, searchWork: number): Answer {
  const goals = goalsOf(claim, meter);
  const spans: Span[] = [];
  let reason = whyOpen(claim);
  for (let at = 0; at < goals.length; at++) {
    const goal = goals[at]();
    const found = byHulls(goal, claim.integers, meter);
    if (found !== undefined && !isRun(found)) spans.push(found);
    else if (goals.length > 1 && at % 2 === 0) {
      at++;
      if (found)
        reason =
          "this is undecidable for a nondeterministic automaton, and a bounded search found no counterexample";
    } else if (found !== undefined) {
      const words = wordsOf(claim, goal, found);
      if (!wordsRefute(claim, words, meter)) throw new Error("a witness does not replay");
      return { verdict: "fails", method: HULLS, evidence: { kind: "words", words } };
    }
  }
  if (spans.length === goals.length)
    return { verdict: "holds", method: HULLS, evidence: { kind: "hulls", spans } };
  const words = new Ration(meter, searchWork).run((ration) => byWords(claim, ration));
  return words
    ? { verdict: "fails", method: SEARCH, evidence: { kind: "words", words } }
    : { verdict: "unknown", method: SEARCH, reason };
}

/**
 * Decides a claim about automata with accumulators. A witness has been replayed.
 *
 * @throws InputError if a guard computes, or a word has a string.
 */
export async function decideAccumulators(
  claim: Claim,
  { budget, searchWork = SEARCH_WORK }: AccumulatorOptions = {},
): Promise<Outcome<Evidence>> {
  const meter = Meter.of(budget);
  const flaw = flawOf(claim.automaton) ?? ("other" in claim ? flawOf(claim.other) : undefined);
  if (flaw !== undefined) throw new InputError(flaw);
  const method = "word" in claim ? "accumulator-evaluation" : HULLS;
  return meter.attemptAsync(method, async (): Promise<Answer> => {
    if ("word" in claim) {
      const { holds, outputs } = evaluation(claim, meter);
      return { verdict: holds ? "holds" : "fails", method, evidence: { kind: "outputs", outputs } };
    }
    if (claim.kind !== "never" && claim.kind !== "deterministic")
      return byOutputs(claim, meter, searchWork);
    return byRuns(claim, goalsOf(claim, meter)[0](), meter, searchWork);
  });
}
