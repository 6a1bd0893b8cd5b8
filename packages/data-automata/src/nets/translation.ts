import type { Word } from "@myriad/data-words";
import type { Hints } from "../model/evidence.js";
import type { System } from "./unfolding.js";

export interface Candidate extends Hints {
  readonly word: Word;
}

/** A system that reaches its goal whenever a language has a word. */
export interface Translation<Control = unknown, Label = unknown> extends System<Control, Label> {
  /** The word that a run into the goal stands for, if it can be put together. */
  wordOf(labels: readonly Label[]): Candidate | undefined;
}
