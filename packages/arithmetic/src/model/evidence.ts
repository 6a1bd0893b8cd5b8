import type { Word } from "@myriad/data-words";
import type { WordClaimEvidence } from "@myriad/temporal/model";

// Users store these shapes in evidence files: change one only together with the file's version.

/** A word whose parts repeat. An infinite one ends in a `loop`. */
export interface Schedule {
  /** `times` is a positive integer in decimal digits. */
  readonly parts: readonly { readonly word: Word; readonly times: string }[];
  readonly loop?: Word;
}

/**
 * Natural factors for the tallies of a weighted graph, and for each node a ceiling on their sum
 * over all paths to it, or `null` if there is no path. The sink's ceiling is negative.
 */
export interface Ceilings {
  readonly factors: readonly string[];
  readonly ceilings: readonly (string | null)[];
}

export type FrequencyEvidence =
  /** For `accepts`: whether each of `behavioursOf(claim.language)` has the word. */
  | { readonly kind: "readings"; readonly readings: readonly boolean[] }
  | {
      readonly kind: "schedule";
      readonly schedule: Schedule;
      readonly readings: readonly boolean[];
    }
  /** For each of `countingCasesOf(claim)`, one for each of its `markedForms`. */
  | { readonly kind: "ceilings"; readonly cases: readonly (readonly Ceilings[])[] }
  /** A proof of `withoutCounting(claim, "wider")`. */
  | { readonly kind: "plain"; readonly proof: WordClaimEvidence };
