import { atomsOf, type Combination } from "@myriad/core";
import type { Lasso, Word } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import type { Pdl } from "@myriad/logics/pdl";
import type { RegisterAutomaton } from "@myriad/register-automata/model";
import type { Alphabet } from "@myriad/temporal/model";
import type { AlternatingAutomaton } from "./automaton.js";
import type { GainyAutomaton } from "./gainy.js";

/** With propositions, an automaton's events are those of `eventsOf`. */
export type Behaviour =
  | { readonly kind: "alternating"; readonly automaton: AlternatingAutomaton }
  | { readonly kind: "automaton"; readonly automaton: RegisterAutomaton }
  | { readonly kind: "gainy"; readonly automaton: GainyAutomaton }
  | { readonly kind: "formula"; readonly formula: Formula }
  /** It has only finite words. */
  | { readonly kind: "pdl"; readonly formula: Pdl };

export type Language = Combination<Behaviour>;

/** If the language mentions a formula, the empty word does not count. */
export interface EmptinessClaim {
  readonly kind: "empty";
  readonly language: Language;
  readonly alphabet: Alphabet;
  readonly words: "finite" | "infinite";
}

export interface MembershipClaim {
  readonly kind: "accepts";
  readonly language: Language;
  readonly alphabet: Alphabet;
  readonly word: Word | Lasso;
}

export type Claim = EmptinessClaim | MembershipClaim;

export const behavioursOf = (language: Language): Behaviour[] => atomsOf<Behaviour>(language);
