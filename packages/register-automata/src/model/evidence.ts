import type { DataEvent, DataValue, Word } from "@myriad/data-words";
import type { Reading } from "./reading.js";
import type { Firing, Run } from "./semantics.js";

// Users store these shapes in evidence files: change one only together with the file's version.

export type Witness =
  /** A word, and how each of `automataOf(claim)` fares on it. */
  | { readonly kind: "word"; readonly word: Word; readonly readings: readonly Reading[] }
  /** A run that ends in the claim's condition. */
  | { readonly kind: "run"; readonly run: Run }
  /** A run, and two ways to go on that a deterministic automaton would not both have. */
  | { readonly kind: "overlap"; readonly run: Run; readonly firings: readonly [Firing, Firing] }
  /** The automaton's form rules out determinism: a guess, a silent step, or not one start. */
  | { readonly kind: "form" }
  /** A run after which an input cannot be read. */
  | { readonly kind: "refusal"; readonly run: Run; readonly event: DataEvent }
  /** A run after which a transition of its last location cannot fire. */
  | { readonly kind: "blocked"; readonly run: Run; readonly transition: number };

/**
 * A conjunction of comparisons between numbered values. The invariant's constants come first, and
 * the unknowns after them.
 */
export interface Cube {
  /** For each register that the state's threads list, the number of its value; -1 if empty. */
  readonly values: readonly number[];
  /** A row for each unknown and a column for each value: "<", ">", "!" (differs) or "." (open). */
  readonly relations: readonly string[];
}

/** One run of one automaton, without its register values. */
export interface InvariantThread {
  /** An index into the clause's positive automata followed by its negative ones. */
  readonly automaton: number;
  readonly location: number;
  readonly variables: readonly number[];
  /** The registers that the cube speaks of. The others are never read again. */
  readonly registers: readonly number[];
}

export interface InvariantState {
  /** An index into the clauses of `refutingWords(claim)`; 0 for a claim about one automaton. */
  readonly clause: number;
  /** A thread for each positive automaton, then any number for the negative ones. */
  readonly threads: readonly InvariantThread[];
  readonly cube: Cube;
  /** For each value, bit i says that it is in the history of thread i. */
  readonly seen?: readonly number[];
  /** Parts of the cube that do not belong to the invariant. */
  readonly excluded?: readonly Cube[];
}

/** Symbolic states that cover the start, are closed under steps, and hold no violation. */
export interface Invariant {
  readonly kind: "invariant";
  readonly constants: readonly DataValue[];
  readonly states: readonly InvariantState[];
}

/** A location of one side, with the registers that hold a value there. */
export interface BisimulationMember {
  readonly side: 0 | 1;
  /** -1 is where an automaton is once it is stuck. */
  readonly location: number;
  readonly registers: readonly number[];
  /** The points that matter: first come `registers`, then the values read but no longer held. */
  readonly core: readonly number[];
}

/** Configurations of the members are equivalent if their cores agree up to the group. */
export interface BisimulationClass {
  /** How many different values were read, or `null` for "more than registers could hold". */
  readonly history: number | null;
  readonly members: readonly BisimulationMember[];
  /** Permutations of the core: a strong generating set for the base 0, 1, 2, … */
  readonly generators: readonly (readonly number[])[];
}

export interface Bisimulation {
  readonly kind: "bisimulation";
  readonly classes: readonly BisimulationClass[];
}

/** Runs that visit exactly the listed locations and transitions, and an invariant for the rest. */
export interface Coverage {
  readonly kind: "coverage";
  readonly locations: readonly number[];
  readonly transitions: readonly number[];
  readonly runs: readonly Run[];
  readonly invariant: Invariant;
}

export type Evidence = Witness | Invariant | Bisimulation | Coverage;
