import type { Evidence as NetEvidence } from "@myriad/counter-systems/model";
import type { Lasso, Word } from "@myriad/data-words";

// Users store these shapes in evidence files: change one only together with the file's version.

/**
 * A configuration of a `ThreadSystem`. The numbers refer to a `Listing`. `classes` has the set of
 * threads that share a value and the number of such values, in turn. -1 stands for "any number".
 */
export type Snapshot = readonly [
  control: number,
  free: number,
  classes: readonly number[],
  counts: readonly number[],
];

export interface Listing {
  readonly controls: readonly string[];
  readonly sets: readonly (readonly string[])[];
  readonly configurations: readonly Snapshot[];
}

/**
 * The configurations above these include the initial ones, and are closed under steps. On finite
 * words none of them accepts.
 */
export interface Antichain extends Listing {
  readonly kind: "antichain";
  /** On infinite words, one for each configuration. No step has to raise it. */
  readonly ranks?: readonly number[];
  /** For each rank, an acceptance condition that every step misses which has to keep the rank. */
  readonly missed?: readonly number[];
  /** Pairs of controls, of which the first can do all that the second can, and so counts as lower. */
  readonly simulation?: readonly (readonly [number, number])[];
}

/** Each configuration is above a successor of the one before. The last accepts, or leads to `loop`. */
export interface Course extends Listing {
  readonly kind: "course";
  readonly loop?: number;
}

/** A word, with what the gainy automata among `behavioursOf(claim.language)` make of it. */
export interface Reading {
  readonly kind: "reading";
  readonly word: Word | Lasso;
  /** Whether each behaviour has the word. It is for people, and is worked out again. */
  readonly readings: readonly boolean[];
  readonly runs?: readonly (Course | Antichain | null)[];
}

/** An infinite word that may need new values for ever. */
export interface Generator {
  readonly kind: "generator";
  /** An index into `casesOf(claim)`. */
  readonly case: number;
  readonly course: Course;
  /** How the word begins. It is for people, and is not checked. */
  readonly opening: { readonly prefix: Word; readonly rounds: readonly Word[] };
}

/**
 * Weights for the places of a `TokenNet`, as decimal text. Up to multiples of the modulus, no rule
 * changes the weight of a marking, and an ending weighs otherwise than the start.
 */
export interface Congruence {
  readonly modulus: string;
  readonly weights: readonly (readonly [place: number, weight: string])[];
}

export interface TokenProof {
  readonly kind: "tokens";
  /** One for each ending. */
  readonly congruences: readonly (Congruence | null)[];
  /** That the endings without a congruence are not reached, if there are any. */
  readonly evidence?: NetEvidence;
}

export interface Antichains {
  readonly kind: "antichains";
  /** One for each of `casesOf(claim)`. They speak of the words that are not empty. */
  readonly cases: readonly (Antichain | TokenProof)[];
  /** As in a `Reading` of the empty word. */
  readonly runs?: Reading["runs"];
}

export type Evidence = Reading | Generator | Antichains;
