// Users store these shapes in evidence files: change one only together with the file's version.
import type { Certificate } from "@myriad/counter-systems/model";
import type { DataValue, Word } from "@myriad/data-words";

/** A start, and then transitions. Each has its index, and the values that it picks and then guesses. */
export type Run = readonly (readonly [index: number, ...drawn: DataValue[]])[];

/** What a search found out on its way. It is tried first, and taken on trust nowhere. */
export interface Hints {
  readonly runs?: readonly Run[];
  /** For a transducer, the name that it gives each event. */
  readonly outputs?: readonly (readonly string[])[];
}

/** Why no run of a `Graph` reaches its goal. */
export interface GraphProof {
  /** The translation that makes the graph. */
  readonly row: string;
  /** The controls that may lead to the goal, each with the tokens that may be there, as hexadecimal bits. */
  readonly hopeful: readonly (readonly [control: number, tokens: string])[];
  /** About the net of the edges that these leave. Absent if the first control is not hopeful. */
  readonly net?: Certificate;
}

export type Evidence =
  /** A word of the language, or one after which the automaton has two different steps. */
  | ({ readonly kind: "word"; readonly word: Word } & Hints)
  /** The word of the claim is evaluated again. */
  | ({ readonly kind: "evaluation" } & Hints)
  /** The text settles it, as two initial locations or a silent step settle determinism. */
  | { readonly kind: "form" }
  /** One proof for each alternative of the language. */
  | { readonly kind: "graphs"; readonly cases: readonly GraphProof[] };
