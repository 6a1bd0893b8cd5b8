import { type Budget, Meter, type Outcome } from "@myriad/core";
import {
  behavioursOf,
  type EmptinessClaim,
  type WordClaim,
  type WordClaimEvidence,
} from "@myriad/temporal/model";
import { countingCasesOf, isWithoutValues } from "../model/cases.js";
import type { Ceilings, FrequencyEvidence, Schedule } from "../model/evidence.js";
import { judge, refuseRatiosOfThePast, scheduleOf } from "../model/membership.js";
import { withoutCounting } from "../model/plain.js";
import { examine } from "./emptiness.js";

export interface FrequencyOptions {
  /** @defaultValue no limit */
  readonly budget?: Budget | Meter;
  /** The work after which a search on an undecidable claim gives up. @defaultValue a few seconds' */
  readonly searchWork?: number;
}

type Answer = Outcome<FrequencyEvidence>;

const SEARCH_WORK = 2_500_000;

function refutation(
  claim: EmptinessClaim,
  schedule: Schedule,
  method: string,
  meter: Meter,
): Answer | undefined {
  const { readings, isIn } = judge(claim, schedule, meter);
  return isIn
    ? { verdict: "fails", method, evidence: { kind: "schedule", schedule, readings } }
    : undefined;
}

async function withoutValues(
  claim: EmptinessClaim,
  meter: Meter,
  searchWork: number,
): Promise<Answer> {
  const isWitness = (schedule: Schedule): boolean => judge(claim, schedule, meter).isIn;
  const proofs: (readonly Ceilings[] | undefined)[] = [];
  let method = "frequency-tallies";
  let open: Answer | undefined;
  for (const one of countingCasesOf(claim, meter)) {
    const finding = await examine(one, { meter, searchWork, isWitness });
    if (finding.kind === "word") {
      const answer = refutation(claim, finding.schedule, finding.method, meter);
      if (answer === undefined) throw new Error("a witness does not replay");
      return answer;
    }
    if (finding.kind === "open")
      open = { verdict: "unknown", method: finding.method, reason: finding.reason };
    else if (proofs.push(finding.proof) && !finding.proof) method = finding.method;
  }
  const isProved = proofs.every((proof) => proof !== undefined);
  return (
    open ?? {
      verdict: "holds",
      method,
      evidence: isProved ? { kind: "ceilings", cases: proofs } : undefined,
    }
  );
}

/** With values nothing is known to be decidable, so plain LTL is asked about more and fewer words. */
async function withValues(
  claim: EmptinessClaim,
  meter: Meter,
  searchWork: number,
): Promise<Answer> {
  const { decide } = await import("@myriad/temporal");
  const method = "frequency-search";
  for (const side of ["wider", "narrower"] as const) {
    const outcome = decide(withoutCounting(claim, side), { budget: meter, searchWork });
    if (outcome.verdict === "unknown" && outcome.exhausted) return { ...outcome, method };
    const proof = "evidence" in outcome ? (outcome.evidence as WordClaimEvidence) : undefined;
    if (side === "wider" && outcome.verdict === "holds")
      return { verdict: "holds", method, evidence: proof && { kind: "plain", proof } };
    const answer =
      proof?.kind === "word" && refutation(claim, scheduleOf(proof.word), method, meter);
    if (answer) return answer;
  }
  const reason =
    "counting together with values is undecidable, and plain untils in its place settle nothing";
  return { verdict: "unknown", method, reason };
}

/**
 * Decides a claim about formulas that count, and automata. A witness has been replayed.
 *
 * @throws InputError for a time bound, or a ratio of the past on infinite words.
 */
export async function decideFrequency(
  claim: WordClaim,
  { budget, searchWork = SEARCH_WORK }: FrequencyOptions = {},
): Promise<Outcome<FrequencyEvidence>> {
  const meter = Meter.of(budget);
  const method = claim.kind === "accepts" ? "frequency-evaluation" : "frequency-search";
  return meter.attemptAsync(method, async (): Promise<Answer> => {
    if (claim.kind === "accepts") {
      const { readings, isIn } = judge(claim, scheduleOf(claim.word), meter);
      return {
        verdict: isIn ? "holds" : "fails",
        method,
        evidence: { kind: "readings", readings },
      };
    }
    const behaviours = behavioursOf(claim.language);
    for (const one of behaviours)
      if (one.kind === "formula" && claim.words === "infinite") refuseRatiosOfThePast(one.formula);
    const isOwn = isWithoutValues(claim) && behaviours.some(({ kind }) => kind === "formula");
    return (isOwn ? withoutValues : withValues)(claim, meter, searchWork);
  });
}
