// Users store these shapes in evidence files: change one only together with the file's version.

import type { Evidence as NetEvidence } from "@myriad/counter-systems/model";
import type { Behaviour, Term } from "./behaviour.js";
import type { Graph } from "./graphs.js";

/** The name of a move and, if it reads, the symbol. A number stands for an earlier segment. */
export type Step = readonly [name: string, symbol?: string] | number;

/** Segments, which use only stacks and lie within one context or phase, keep a long run short. */
export interface Run {
  /** Which of the initial states. */
  readonly start: number;
  readonly segments: readonly (readonly Step[])[];
  readonly steps: readonly Step[];
}

export type Witness =
  | { readonly kind: "run"; readonly run: Run; readonly case: number }
  /** Under a bound on width the term meets it, and under any other the order of the events does. */
  | { readonly kind: "behaviour"; readonly events: Behaviour; readonly term?: Term }
  | { readonly kind: "graph"; readonly graph: Graph; readonly term: Term };

/** The states and symbols to which the rest of a proof refers by number. */
export interface Names {
  readonly states: readonly unknown[];
  readonly symbols: readonly string[];
}

/** A state of a deterministic automaton that reads a stack from its top. */
export interface StackLanguage {
  readonly empty: boolean;
  /** Letters and the languages of what lies below them, in turn. See `Course.span`. */
  readonly below: readonly number[];
}

/** The places at which the stretch's stack has the contents that a frame stands for. */
type Frame = { readonly places: readonly number[] } & (
  | { readonly language: number }
  /** The symbol, pushed on the way to the place `entry`, on the contents of the `callers`. */
  | { readonly symbol: number; readonly entry: number; readonly callers: readonly number[] }
);

/** A set of configurations that the steps of one mode do not leave. */
export interface Stretch {
  readonly mode: number;
  /** A state and, where the mode pops other stacks, the language of each of them. */
  readonly places: readonly (readonly number[])[];
  readonly frames: readonly Frame[];
  /** Places at which another mode can take over, each with a language that has its contents. */
  readonly exits: readonly (readonly [place: number, language: number])[];
}

export interface Stretches extends Names {
  readonly kind: "stretches";
  readonly languages: readonly StackLanguage[];
  /** Under a bound on scope, languages with what they are one context later. */
  readonly aged: readonly (readonly [number, number])[];
  readonly stretches: readonly Stretch[];
  /** A stretch, how many may lie before it, and the state and languages from which it starts. */
  readonly entries: readonly (readonly [stretch: number, depth: number, ...start: number[]])[];
}

/** States of the automaton on terms, which stand for the states of all terms. */
export interface Pieces {
  readonly kind: "pieces";
  /** Whether the machine also counts the stretches of its runs. */
  readonly countsStretches: boolean;
  /** Each is the number of a leaf, or joins two earlier pieces by one of their plans. */
  readonly pieces: readonly (number | readonly [left: number, right: number, plan: number])[];
  /** The pieces that no later one covers. Each is to be joined with itself and those before it here. */
  readonly maximal: readonly number[];
}

/** That a machine has no sought run. */
export type Proof =
  | Stretches
  | Pieces
  /** A set that no step leaves. Each has a state, and for each structure an index into `contents`. */
  | (Names & {
      readonly kind: "configurations";
      readonly contents: readonly (readonly number[])[];
      readonly configurations: readonly (readonly number[])[];
    })
  /** The states are closed under all moves, even if a structure can always deliver all of `held`. */
  | (Names & { readonly kind: "controls"; readonly held: readonly (readonly number[])[] })
  /** The net in which every structure is a bag cannot reach the goal. */
  | { readonly kind: "net"; readonly evidence: NetEvidence }
  /** The one given behaviour or graph is not in the language. */
  | { readonly kind: "evaluation" };

/** A claim that holds has a proof for each of its cases. */
export type Evidence = Witness | { readonly kind: "proofs"; readonly proofs: readonly Proof[] };
