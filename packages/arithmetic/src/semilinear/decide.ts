import {
  asExhaustion,
  type Budget,
  BudgetExhausted,
  Meter,
  type Outcome,
  range,
  Ration,
} from "@myriad/core";
import { event, type Word } from "@myriad/data-words";
import { findWord } from "./emptiness.js";
import { machinesOf } from "./languages.js";
import { TooLarge } from "./machine.js";
import { type Membership, readWord } from "./membership.js";
import type { SemilinearClaim, SemilinearEvidence } from "./model/claims.js";

type Answer = Outcome<SemilinearEvidence>;

const WORK_ON_SHORT_WORDS = 1_000_000;
const WORK_OF_A_WORD = 400;

/** Beyond this the solver is slow, and a glance at short words comes first. */
const MANY_EDGES = 100;
const WORK_ON_A_GLANCE = 300_000;

const SEARCH = "semilinear-search";

/** Turns an exhausted budget, or a model beyond a limit, into `unknown`. */
export async function attempt<Evidence>(
  method: string,
  procedure: () => Promise<Outcome<Evidence>>,
): Promise<Outcome<Evidence>> {
  try {
    return await procedure();
  } catch (error) {
    if (error instanceof TooLarge) return { verdict: "unknown", method, reason: error.message };
    const exhaustion = asExhaustion(error);
    if (exhaustion === undefined) throw error;
    return {
      verdict: "unknown",
      method,
      reason: exhaustion.message,
      exhausted: exhaustion.exhausted,
    };
  }
}

function evidenceOf(
  { readings, isConfirmed }: Membership,
  word?: Word,
): SemilinearEvidence | undefined {
  return isConfirmed ? { kind: "readings", readings, ...(word && { word }) } : undefined;
}

function* wordsOf(events: readonly string[], length: number, values: number): Generator<Word> {
  if (length === 0) return yield [];
  for (const word of wordsOf(events, length - 1, values))
    for (const value of range(values))
      for (const name of events) yield [...word, event(name, value)];
}

async function hasShortWord(
  events: readonly string[],
  isWanted: (word: Word, meter: Meter) => Promise<boolean>,
  ration: Ration,
): Promise<boolean> {
  try {
    for (let length = 1; events.length > 0; length++) {
      for (const word of wordsOf(events, length, Math.min(length + 1, 3))) {
        ration.tick(WORK_OF_A_WORD);
        if (await isWanted(word, ration)) return true;
      }
    }
  } catch (error) {
    if (!ration.isSpent || !(error instanceof BudgetExhausted)) throw error;
  }
  return false;
}

/** An answer, and the word that refutes an `empty` even where it has no certificate. */
export type SemilinearAnswer = Answer & {
  readonly word?: Word;
  readonly readings?: Membership["readings"];
};

async function decideEmptiness(claim: SemilinearClaim, meter: Meter): Promise<SemilinearAnswer> {
  const method = "semilinear-parikh";
  let refutation: SemilinearAnswer | undefined;
  const refutes = async (word: Word, spending = meter): Promise<boolean> => {
    const membership = await readWord(claim.language, word, claim, spending);
    if (membership.accepts)
      refutation = {
        verdict: "fails",
        method,
        word,
        readings: membership.readings,
        evidence: evidenceOf(membership, word),
      };
    return membership.accepts;
  };
  if (await refutes([])) return refutation!;
  const { machines, relaxed } = machinesOf(claim.language, claim, meter);
  const isLarge = machines.some(({ edges }) => edges.length > MANY_EDGES);
  if (isLarge && (await hasShortWord(claim.events, refutes, new Ration(meter, WORK_ON_A_GLANCE))))
    return { ...refutation!, method: SEARCH };
  const replays = async (word: Word): Promise<boolean> => {
    if (await refutes(word)) return true;
    if (relaxed.length === 0) throw new Error("a word of a machine did not replay");
    return false;
  };
  const reasons = new Set<string>();
  for (const machine of machines) {
    const finding = await findWord(machine, claim, replays, meter);
    if (finding.kind === "word") return refutation!;
    if (finding.kind === "open")
      for (const reason of finding.reason ? [finding.reason, ...relaxed] : relaxed)
        reasons.add(reason);
  }
  if (reasons.size === 0) return { verdict: "holds", method };
  if (await hasShortWord(claim.events, refutes, new Ration(meter, WORK_ON_SHORT_WORDS)))
    return { ...refutation!, method: SEARCH };
  return {
    verdict: "unknown",
    method: SEARCH,
    reason: `${[...reasons].join("; ")}; a search of fixed length found nothing`,
  };
}

/**
 * Decides membership always, and emptiness unless a comparison can multiply, a variable is universal,
 * or an automaton with choices is negated. There it searches, and may answer `unknown`.
 *
 * @throws RangeError for a word outside the universe, or a formula with a free variable.
 */
export async function decideSemilinear(
  claim: SemilinearClaim,
  options: { readonly budget?: Budget | Meter } = {},
): Promise<SemilinearAnswer> {
  const meter = Meter.of(options.budget);
  if (claim.kind === "empty")
    return attempt("semilinear-parikh", () => decideEmptiness(claim, meter));
  const method = "semilinear-evaluation";
  return attempt(method, async () => {
    const membership = await readWord(claim.language, claim.word, claim, meter);
    const { accepts, readings } = membership;
    return {
      verdict: accepts ? "holds" : "fails",
      method,
      readings,
      evidence: evidenceOf(membership),
    };
  });
}
