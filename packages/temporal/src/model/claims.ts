import type { Combination } from "@myriad/core";
import type { Lasso, Word } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import type { EventType, Label, RegisterAutomaton } from "@myriad/register-automata/model";
import type { Equations } from "./equations.js";

/** On infinite words its final locations are a Büchi condition. */
export interface Machine {
  readonly kind: "automaton";
  readonly automaton: RegisterAutomaton;
  /** Makes `automaton` the skeleton of a `LabelledAutomaton`. Needed exactly if words have `props`. */
  readonly labels?: readonly Label[];
}

export type Behaviour =
  | Machine
  | { readonly kind: "formula"; readonly formula: Formula }
  | { readonly kind: "equations"; readonly equations: Equations };

export type Language = Combination<Behaviour>;

/** Each position has one of the events, or else any set of the propositions and at most one value. */
export type Alphabet =
  { readonly events: readonly EventType[] } | { readonly props: readonly string[] };

/** If the language mentions a formula or equations, the empty word does not count. */
export interface EmptinessClaim {
  readonly kind: "empty";
  readonly language: Language;
  readonly alphabet: Alphabet;
  readonly words: "finite" | "infinite";
}

interface MembershipClaim {
  readonly kind: "accepts";
  readonly language: Language;
  readonly alphabet: Alphabet;
  readonly word: Word | Lasso;
}

export type WordClaim = EmptinessClaim | MembershipClaim;

/** The positions of a word, and the one that follows the last if it is infinite. */
export function positionsOf(word: Word | Lasso): { events: Word; loop?: number } {
  if (!("loop" in word)) return { events: word };
  return { events: [...word.prefix, ...word.loop], loop: word.prefix.length };
}
