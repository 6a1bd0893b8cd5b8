import type { Letter } from "@myriad/data-automata/model";
import type { Sighting } from "@myriad/monitor";

/** What is wrong, as far as one value is to blame. */
export interface Fault {
  readonly value?: string;
  /** The event that it is about, if that is not the latest. */
  readonly at?: Pick<Sighting, "event" | "line" | "text">;
}

/** Follows one conjunct of a language. */
export interface Follower {
  step(letter: Letter, values: readonly string[]): readonly Fault[];
  finish(): readonly Fault[];
  save(): unknown;
  restore(state: unknown): void;
}

export const NO_FAULTS: readonly Fault[] = Object.freeze([]);
