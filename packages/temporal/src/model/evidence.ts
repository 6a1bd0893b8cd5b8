import type { Lasso, Word } from "@myriad/data-words";
import type { Run } from "@myriad/register-automata/model";
import type { Ranking } from "./space.js";

// Users store these shapes in evidence files: change one only together with the file's version.

/** A run whose steps from `loop` on repeat for ever, if that is given. */
export type LoopingRun = Run & { readonly loop?: number };

export interface WordEvidence {
  readonly kind: "word";
  readonly word: Word | Lasso;
  /** For each of `behavioursOf(claim.language)`: whether it has the word, and perhaps a run. */
  readonly readings: readonly boolean[];
  readonly runs?: readonly (LoopingRun | null)[];
}

/** An infinite word whose rounds are alike only up to renaming, as a cycle of representatives. */
export interface Rounds {
  readonly kind: "rounds";
  /** An index into `casesOf(claim)`, whose open plan has the cycle. */
  readonly case: number;
  readonly stem: readonly string[];
  readonly loop: readonly string[];
  /** How the word begins. It is for people, and is not checked. */
  readonly opening: { readonly prefix: Word; readonly rounds: readonly Word[] };
}

/** For each of `casesOf(claim)`, a ranking of its open plan, or of that with so many `values`. */
export interface Rankings {
  readonly kind: "rankings";
  readonly cases: readonly (Ranking & { readonly values?: number })[];
}

/**
 * Sets of burdens that no model can bear. Each step from a core leads to a core of an earlier
 * layer, or to one of its own layer that has a debt. The lemmas let unit propagation see that. In
 * the lemmas of layer `i`, variable `variables + 1 + i` says that the step leaves the layer.
 */
export interface DeadCores {
  readonly kind: "dead-cores";
  readonly layers: readonly {
    readonly cores: readonly (readonly number[])[];
    readonly lemmas: readonly (readonly number[])[];
  }[];
}

export type WordClaimEvidence = WordEvidence | Rounds | Rankings | DeadCores;
