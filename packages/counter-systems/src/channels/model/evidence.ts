import type { ViewOrigins } from "./observer.js";
import type { Configuration, Contents, Control, Message, Run } from "./system.js";

export type Witness =
  | { readonly kind: "run"; readonly run: Run }
  /** The steps from `loop` on can be repeated for ever. */
  | { readonly kind: "lasso"; readonly run: Run; readonly loop: number };

export interface Observed extends Configuration {
  /** @defaultValue 0 */
  readonly view?: number;
}

/** All that `Semantics.moves` reaches. Each state is initial, or follows from an earlier one. */
export interface Closure {
  readonly kind: "closure";
  readonly views: ViewOrigins;
  readonly states: readonly Observed[];
}

/** The messages that a channel may hold, each with those that may stand anywhere behind it. */
export type Flow = readonly (readonly [message: Message, followers: readonly Message[]])[];

/**
 * An inductive invariant of the system with all channels lossy and unbounded, and so of the system.
 * It holds the configurations of a listed state that follow its flows and are above nothing excluded.
 */
export interface Basis {
  readonly kind: "basis";
  readonly views: ViewOrigins;
  readonly flows: readonly Flow[];
  readonly states: readonly {
    readonly control: Control;
    readonly view: number;
    /** For each channel, an index into `flows`. */
    readonly flows: readonly number[];
    readonly excluded: readonly Contents[];
  }[];
}

/** Each move from a listed configuration leads to an earlier one, or to that after some losses. */
export interface Ranking {
  readonly kind: "ranking";
  readonly states: readonly Configuration[];
}

/**
 * Each round ranks the invariant's states, and discards the steps that lower the rank or receive what
 * no step left at that rank sends. No step that is left raises the rank, and in the end none is left.
 */
export interface Descent {
  readonly kind: "descent";
  readonly invariant: Basis;
  readonly rounds: readonly (readonly number[])[];
}

export type Evidence = Witness | Closure | Basis | Ranking | Descent;
