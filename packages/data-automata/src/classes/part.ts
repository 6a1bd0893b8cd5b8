import type { Combination } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import type { CounterTest, CounterUpdate } from "../model/automaton.js";
import type { Goal } from "../model/graph.js";
import type { Letter } from "../model/language.js";
import type { Key } from "../model/steps.js";

/** The state of a part, and the values that it holds on to. */
export interface Local {
  readonly core: number;
  readonly held: readonly (Key | null)[];
}

/** The values that take part in a step. More join in as the parts ask for them. */
export class Stage {
  constructor(
    /** Each value's token, which says what all parts remember of it. 0 is that of an unseen value. */
    readonly tokens: ReadonlyMap<Key, number>,
    private readonly surroundings: {
      readonly pool: readonly number[];
      readonly jumps?: readonly number[];
      memoryOf(token: number, part: Part): number;
    },
    /** The event's values, as far as any part has looked at them. */
    readonly values: readonly (Key | undefined)[] = [],
  ) {}

  get jumps(): readonly number[] | undefined {
    return this.surroundings.jumps;
  }

  memoryOf(value: Key, part: Part): number {
    return this.surroundings.memoryOf(this.tokens.get(value)!, part);
  }

  /** Each way to choose some values, which need not differ. */
  *drawing(count: number, drawn: readonly Key[] = []): Generator<[readonly Key[], Stage]> {
    if (drawn.length === count) return yield [drawn, this];
    const key = `+${this.tokens.size}`;
    for (const token of [0, ...this.surroundings.pool]) {
      const stage = new Stage(new Map(this.tokens).set(key, token), this.surroundings, this.values);
      yield* stage.drawing(count, [...drawn, key]);
    }
    for (const old of this.tokens.keys()) yield* this.drawing(count, [...drawn, old]);
  }

  /** Each way to give the event its values at some indices. */
  *reading(indices: readonly number[]): Generator<Stage> {
    const missing = indices.filter((index) => this.values[index] === undefined);
    if (missing.length === 0) return yield this;
    for (const [drawn, stage] of this.drawing(missing.length)) {
      const values = [...this.values];
      missing.forEach((index, at) => (values[index] = drawn[at]));
      yield new Stage(stage.tokens, this.surroundings, values);
    }
  }
}

export interface PartStep {
  readonly to: Local;
  readonly stage: Stage;
  readonly writes?: readonly (readonly [value: Key, memory: number])[];
  readonly guard?: Combination<CounterTest>;
  readonly updates?: readonly CounterUpdate[];
  /** The name that it gives the event. */
  readonly output?: string;
  /** The step of its automaton, with the values that this draws. */
  readonly firing?: readonly [index: number, ...drawn: Key[]];
  /** The sets that the event is in. */
  readonly sets?: () => ReadonlySet<string>;
}

/** One factor of a class machine. It remembers a number for each value, and 0 for an unseen one. */
export interface Part {
  readonly track: number;
  /** The track that it writes. */
  readonly output?: number;
  readonly literals?: readonly DataValue[];
  readonly counters?: readonly number[];
  /** Whether it picks or guesses values. */
  readonly draws?: boolean;
  /** How many tests on memories its goals have. */
  readonly tests?: number;
  starts(stage: Stage): Iterable<PartStep>;
  /** @param letter `null` for its silent steps. */
  steps(from: Local, letter: Letter | null, stage: Stage): Iterable<PartStep>;
  /** A test on tokens speaks of all values, and so also of those on the stage. */
  goal(at: Local, stage: Stage): Goal;
  violates?(test: number, memory: number): boolean;
}
