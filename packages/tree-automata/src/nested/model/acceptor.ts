import type { DataEvent, Lasso, Word } from "@myriad/data-words";
import type { Atom, Names } from "./claims.js";

/** A call is told whether it will return, so that only matched ones push. */
export type Role = "internal" | "call" | "return" | "pendingCall" | "pendingReturn";

/** What an acceptor reads. Equal positions are one object. */
export interface Position {
  readonly id: number;
  /** The number of the event among the letters. */
  readonly letter: number;
  readonly event: DataEvent;
  readonly role: Role;
  /** -1 if the role is "internal". */
  readonly nesting: number;
  /** A bit for each guessed set that has this position. */
  readonly tracks: bigint;
}

export interface Step {
  readonly to: number;
  /** The symbol for the matching return. Elsewhere it is 0. */
  readonly pushed: number;
  /** The conditions of an infinite word that this step does not meet. Each must be met again and again. */
  readonly misses: bigint;
  /** The sets that this step puts the position in, for other acceptors to check. */
  readonly tracks: bigint;
}

/** A nested word automaton that is built as far as it is asked. */
export interface Acceptor {
  readonly initial: readonly number[];
  /** The nestings for which it must be told the true roles. */
  readonly reads: readonly number[];
  /** Those of them whose calls it pushes other symbols than 0 for. */
  readonly stacks: readonly number[];
  /** @param popped At a matched return the symbol of its call, and otherwise 0. */
  step(state: number, position: Position, popped: number): readonly Step[];
  /** Whether a finite word may end here. */
  accepts(state: number): boolean;
}

/** One case of a claim as an acceptor, which also checks the roles of its positions. */
export interface Case {
  readonly acceptor: Acceptor;
  readonly positions: readonly Position[];
  names(): Names;
}

/** The constructions that evidence takes as given. */
export interface Translation {
  /** @param names The numbers to use, so that those of a proof mean the same again. */
  caseOf(index: number, names: Names): Case;
  /** Runs the acceptor of an atom. */
  runs(atom: Atom, word: Word | Lasso): boolean;
}
