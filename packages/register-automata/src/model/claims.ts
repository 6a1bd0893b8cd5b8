import { and, atomsOf, type Combination, mapAtoms, not, or } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import {
  type Condition,
  type EventType,
  type RegisterAutomaton,
  signatureOf,
} from "./automaton.js";

/** An automaton as a set of words. */
export interface Words {
  readonly kind: "words";
  readonly automaton: RegisterAutomaton;
}

/** A set of words. In a combination each automaton keeps its own registers and history. */
export type Language = RegisterAutomaton | Combination<Words>;

export function wordsOf(language: Language): Combination<Words> {
  return "kind" in language ? language : { kind: "words", automaton: language };
}

/** A claim about all words over the automata's events and the further ones in `alphabet`. */
export type LanguageClaim = { readonly alphabet?: readonly EventType[] } & (
  | { readonly kind: "empty"; readonly language: Language }
  | { readonly kind: "included"; readonly smaller: Language; readonly larger: Language }
  | { readonly kind: "equivalent"; readonly left: Language; readonly right: Language }
);

export interface MembershipClaim {
  readonly kind: "accepts";
  readonly language: Language;
  readonly word: Word;
}

/** A claim about all reachable configurations of one automaton. */
export type SafetyClaim = { readonly automaton: RegisterAutomaton } & (
  | { readonly kind: "never"; readonly condition: Condition }
  | { readonly kind: "deterministic" }
  | { readonly kind: "inputComplete" }
  | { readonly kind: "historyIndependent" }
);

/** Asks which locations and transitions some run visits. The evidence is the answer. */
export interface CoverageClaim {
  readonly kind: "coverage";
  readonly automaton: RegisterAutomaton;
}

export type Claim = LanguageClaim | MembershipClaim | SafetyClaim | CoverageClaim;

/** The words that would refute the claim, with one atom for each automaton. */
export function refutingWords(claim: LanguageClaim | MembershipClaim): Combination<Words> {
  const atoms = new Map<RegisterAutomaton, Words>();
  const shared = (language: Language): Combination<Words> =>
    mapAtoms(wordsOf(language), (atom) => {
      if (!atoms.has(atom.automaton)) atoms.set(atom.automaton, atom);
      return atoms.get(atom.automaton)!;
    });
  const difference = (from: Language, without: Language): Combination<Words> =>
    and([shared(from), not(shared(without))]);
  switch (claim.kind) {
    case "empty":
      return shared(claim.language);
    case "accepts":
      return not(shared(claim.language));
    case "included":
      return difference(claim.smaller, claim.larger);
    case "equivalent":
      return or([difference(claim.left, claim.right), difference(claim.right, claim.left)]);
  }
}

/** The claim's automata, each once, in the order that evidence refers to. */
export function automataOf(claim: Claim): RegisterAutomaton[] {
  if ("automaton" in claim) return [claim.automaton];
  return atomsOf(refutingWords(claim)).map(({ automaton }) => automaton);
}

export function alphabetOf(claim: Claim): EventType[] {
  const further = "alphabet" in claim ? (claim.alphabet ?? []) : [];
  const events = [...automataOf(claim).flatMap((automaton) => automaton.events), ...further];
  return [...new Map(events.map((event) => [signatureOf(event), event])).values()];
}
