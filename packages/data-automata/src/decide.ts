import { asExhaustion, type Budget, Meter, type Outcome, Ration } from "@myriad/core";
import type { DataValue, Word } from "@myriad/data-words";
import { type Attempt, following, searching, type Turn } from "./attempts.js";
import { modelsOf } from "./logic/models.js";
import { branchesOn, nondeterministicForm } from "./model/acceptance.js";
import { summarize } from "./model/automaton.js";
import type { Evidence, GraphProof } from "./model/evidence.js";
import { formOf } from "./model/forms.js";
import {
  automataIn,
  type Claim,
  comparisonsIn,
  isOrdered,
  type Language,
  repeatsIn,
  requireWellFormed,
  wordsOf,
} from "./model/language.js";
import { accepts } from "./model/membership.js";
import type { Candidate } from "./nets/translation.js";
import { emptinessOf, plansOf, type Universal } from "./questions.js";
import type { Plan } from "./rows.js";
import { shortWords } from "./short-words.js";

export interface DecideOptions {
  readonly budget?: Budget | Meter;
  /** The work that all searches share which are not sure to end. @defaultValue 2_000_000 */
  readonly searchWork?: number;
}

type Answer = Outcome<Evidence>;

const SEARCH_WORK = 2_000_000;
/** What it costs to prepare the evaluation of a word, however short. */
const WORK_OF_A_REPLAY = 200;
const FIRST_TURN = 15_000;
const NONDETERMINISM =
  "an automaton that has to reject is not deterministic, which makes the problem undecidable";

interface Runner {
  readonly method: string;
  readonly attempt: Attempt;
  /** The alternative that it works on. A search of all words has none. */
  readonly plan?: Plan;
  readonly decides: boolean;
  readonly meter: Meter;
}

function literalsOf(language: Language): DataValue[] {
  const terms = comparisonsIn(language).flatMap(({ left, right }) => [left, right]);
  return [
    ...terms.flatMap((term) => (term.kind === "value" ? [term.value] : [])),
    ...automataIn(language).flatMap((automaton) => summarize(automaton).literals),
  ];
}

function refutes(claim: Universal, { word, ...hints }: Candidate, meter: Meter): boolean {
  meter.tick(WORK_OF_A_REPLAY);
  if (claim.kind === "deterministic") return branchesOn(claim.automaton, word, meter);
  if (repeatsIn(word) > (claim.repeats ?? Infinity)) return false;
  return accepts(claim.language, word, { budget: meter, hints }) === true;
}

function* asCandidates(words: Iterable<Word>): Generator<Candidate> {
  for (const word of words) yield { word };
}

/** Lets the rows of all alternatives take turns, each round with more work, beside searches for a word. */
async function race(claim: Universal, meter: Meter, searchWork: number): Promise<Answer> {
  const plans = plansOf(claim, meter);
  const turn: Turn = { work: FIRST_TURN };
  const spare = new Ration(meter, searchWork);
  const runners = new Set<Runner>();
  for (const plan of plans) {
    const { rows, theory } = plan;
    const models = { [Symbol.iterator]: () => modelsOf(theory!(spare), spare) };
    if (theory)
      runners.add({
        method: "model-search",
        attempt: searching(models, turn, spare),
        plan,
        decides: false,
        meter: spare,
      });
    for (const row of rows) {
      const { method, decides } = row;
      // Beside a row that is sure to end, the others may go on as long as it does.
      const own = plan.obstacle === undefined ? meter : spare;
      runners.add({ method, attempt: following(row, turn, own), plan, decides, meter: own });
    }
  }
  const proofs = new Map<Plan, { method: string; proof?: GraphProof }>();
  const reasons = new Map(plans.map((plan) => [plan, plan.obstacle]));
  let isListing = false;
  for (; proofs.size < plans.length; turn.work *= 2.5) {
    if (!isListing && plans.some((plan) => !proofs.has(plan) && reasons.get(plan))) {
      const language = claim.kind === "empty" ? claim.language : wordsOf(claim.automaton);
      const words = asCandidates(
        shortWords(
          claim.alphabet,
          literalsOf(language),
          isOrdered(language) ? "order" : "equality",
          spare,
        ),
      );
      runners.add({
        method: "word-listing",
        attempt: searching(words, turn, spare),
        decides: false,
        meter: spare,
      });
      isListing = true;
    }
    // Once the rows that could decide have ended in vain, only searches of fixed length go on.
    const all = [...runners];
    for (const runner of all)
      if (
        runner.meter === meter &&
        !all.some(({ plan, decides }) => decides && plan === runner.plan)
      )
        runners.delete(runner);
    if (runners.size === 0) break;
    if (runners.size === 1 && [...runners][0].decides) turn.work *= 16;
    for (const runner of runners) {
      const { method, attempt, plan, decides, meter: own } = runner;
      try {
        for (let isOver = false; !isOver && proofs.size < plans.length;) {
          const { value: finding } =
            plan && proofs.has(plan) ? { value: undefined } : await attempt.next();
          isOver = finding?.kind !== "candidate";
          if (finding?.kind === "candidate" && refutes(claim, finding.candidate, own))
            return { verdict: "fails", method, evidence: { kind: "word", ...finding.candidate } };
          if (finding?.kind === "empty") proofs.set(plan!, { method, proof: finding.proof });
          if (finding?.kind === "stuck") reasons.set(plan!, reasons.get(plan!) ?? finding.reason);
          if (finding?.kind === "candidate" && decides) reasons.set(plan!, NONDETERMINISM);
          if (isOver && finding?.kind !== "pause") runners.delete(runner);
        }
      } catch (error) {
        if (own === meter || !spare.isSpent || !asExhaustion(error)) throw error;
        runners.delete(runner);
      }
    }
  }
  if (proofs.size < plans.length) {
    const why = new Set(
      plans.flatMap((plan) => (proofs.has(plan) ? [] : (reasons.get(plan) ?? []))),
    );
    const reason = [...why, "searches of fixed length found neither a word nor a proof"].join("; ");
    return { verdict: "unknown", method: "word-listing", reason };
  }
  const cases = plans.flatMap((plan) => proofs.get(plan)!.proof ?? []);
  const { method = "class-net" } = [...proofs.values()].at(-1) ?? {};
  return {
    verdict: "holds",
    method,
    evidence: cases.length === plans.length ? { kind: "graphs", cases } : undefined,
  };
}

async function membership(
  claim: Claim & { kind: "accepts" },
  meter: Meter,
  searchWork: number,
): Promise<Answer> {
  const truth = accepts(claim.language, claim.word, { budget: meter });
  if (truth !== undefined)
    return {
      verdict: truth ? "holds" : "fails",
      method: "class-evaluation",
      evidence: { kind: "evaluation" },
    };
  for (const verdict of ["fails", "holds"] as const) {
    const answer = await race(emptinessOf(claim, verdict), meter, searchWork / 8);
    if (answer.verdict === "holds") return { ...answer, verdict };
    if (answer.verdict === "unknown" || answer.evidence?.kind !== "word") continue;
    const { runs, outputs } = answer.evidence;
    return {
      ...answer,
      verdict: verdict === "holds" ? "fails" : "holds",
      evidence: { kind: "evaluation", runs, outputs },
    };
  }
  const reason =
    "runs can go on without reading, or compare a guessed value by order, and no search settles it";
  return { verdict: "unknown", method: "class-evaluation", reason };
}

/**
 * Decides a claim, or says why it cannot. A word is replayed on the plain semantics before it is
 * returned. Without a budget it ends on every claim, though in time that nothing elementary bounds.
 *
 * @throws InputError if the operand of a `perValue` or a `pipe` has memory.
 */
export async function decide(
  claim: Claim,
  { budget, searchWork = SEARCH_WORK }: DecideOptions = {},
): Promise<Answer> {
  const meter = Meter.of(budget);
  if (claim.kind === "form") {
    const verdict = formOf(claim.language).includes(claim.form) ? "holds" : "fails";
    return { verdict, method: "class-evaluation", evidence: { kind: "form" } };
  }
  if (claim.kind !== "deterministic") requireWellFormed(claim.language);
  else if (nondeterministicForm(claim.automaton))
    return { verdict: "fails", method: "class-evaluation", evidence: { kind: "form" } };
  return claim.kind === "accepts"
    ? meter.attemptAsync("class-evaluation", () => membership(claim, meter, searchWork))
    : meter.attemptAsync("class-net", () => race(claim, meter, searchWork));
}
