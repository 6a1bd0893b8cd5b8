import type { EventType, Property } from "@myriad/logics";
import type { RegisterAutomaton } from "@myriad/register-automata/model";
import type { History } from "./history.js";
import type { Violation } from "./violation.js";

export interface WatchedAutomaton {
  readonly name: string;
  readonly automaton: RegisterAutomaton;
}

/** A property that brings its own watcher, as the class automata of `@myriad/checker` do. */
export interface WatchedLanguage {
  readonly name: string;
  /** Plain data that tells it from other properties in a checkpoint. */
  readonly language: unknown;
  watcher(surroundings: Surroundings): Watcher;
}

/** What to watch. */
export interface Specification {
  readonly events: readonly EventType[];
  readonly properties: readonly (Property | WatchedAutomaton | WatchedLanguage)[];
  /**
   * Under "qtl" a property has at most one violation at each event, and a wrong number of values, a
   * compared value that is no number and a time that runs backwards are only warned of.
   *
   * @defaultValue "myr"
   */
  readonly dialect?: "myr" | "qtl";
}

/** One of `count` slices of the values, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface Surroundings {
  readonly specification: Specification;
  readonly history: History;
  readonly shard?: Shard;
  report(violation: Violation): void;
}

/** Follows one property. */
export interface Watcher {
  /** Pairs of an event type and a position among its values, where a number must stand. */
  readonly numeric: readonly (readonly [number, number])[];
  /** @param type An index into the specification's events, or -1. */
  step(type: number, values: readonly string[], time: bigint): void;
  /** What would be violations if the log ended here. No step may follow. */
  finish(): Violation[];
  save(): unknown;
  restore(state: unknown): void;
}
