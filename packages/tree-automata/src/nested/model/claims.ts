import { atomsOf, type Clause, clausesOf, type Combination, type Meter } from "@myriad/core";
import type { Lasso, Signature, Word } from "@myriad/data-words";
import type { Formula as Ltl } from "@myriad/logics";
import type { Formula as Mso } from "@myriad/logics/mso";
import { type Expression, subexpressions } from "@myriad/logics/nested";
import type { NestedAutomaton } from "./automaton.js";

export type Alphabet = Signature &
  (
    | { readonly events: readonly { readonly name: string; readonly arity?: number }[] }
    | { readonly props: readonly string[] }
  );

/** A set of nested words. Quotients, preimages and algebras are on the well-nested words alone. */
export type Atom =
  | { readonly kind: "automaton"; readonly automaton: NestedAutomaton }
  | { readonly kind: "ltl"; readonly formula: Ltl }
  /** If an expression with the same non-empty words is given, that is searched in its place. */
  | { readonly kind: "mso"; readonly formula: Mso; readonly expression?: Expression<Language> }
  | { readonly kind: "expression"; readonly expression: Expression<Language> }
  | { readonly kind: "wellNested" }
  /** The reorderings of a word that keep its causal order and its matching. */
  | { readonly kind: "trace"; readonly word: Word }
  /** `ambiguous` has the words on which an automaton, or its construction, has had a choice. */
  | {
      readonly kind: "complement" | "determinize" | "algebra" | "ambiguous";
      readonly source: Language;
    }
  | {
      readonly kind: "leftQuotient" | "rightQuotient";
      readonly source: Language;
      readonly by: Language;
    }
  | {
      readonly kind: "preimage";
      readonly source: Language;
      readonly event: string;
      readonly word: Word;
    };

/** If one of its own atoms is a formula, it lacks the empty word. */
export type Language = Combination<Atom>;

export interface EmptyClaim {
  readonly kind: "empty";
  readonly alphabet: Alphabet;
  readonly language: Language;
  /** @defaultValue "finite" */
  readonly words?: "finite" | "infinite";
  /** Only the words that can be cut into so many stretches, each with returns of one nesting. */
  readonly phases?: number;
}

export interface AcceptsClaim extends Omit<EmptyClaim, "kind" | "words"> {
  readonly kind: "accepts";
  readonly word: Word | Lasso;
}

/** Asks how many classes of words without a hole the smallest forest algebra has. */
export interface ClassesClaim {
  readonly kind: "classes";
  readonly alphabet: Alphabet;
  readonly language: Language;
}

export type Claim = EmptyClaim | AcceptsClaim | ClassesClaim;

export function hasFormula(language: Language): boolean {
  return atomsOf(language).some((atom) => "formula" in atom);
}

/** The atoms of a language, and those of the languages that they are made from. */
export function allAtoms(language: Language): Set<Atom> {
  const found = new Set(atomsOf(language));
  for (const atom of found) {
    const parts = atom.kind === "expression" ? [...subexpressions(atom.expression)] : [];
    const sources = [
      ...("source" in atom ? [atom.source] : []),
      ...("by" in atom ? [atom.by] : []),
      ...parts.flatMap((part) => (part.kind === "other" ? [part.words] : [])),
    ];
    for (const inner of sources.flatMap(atomsOf)) found.add(inner);
  }
  return found;
}

/** The conjunctions whose union is a claim's language. Evidence numbers them in this order. */
export function casesOf({ language }: Claim, meter: Meter): Clause<Atom>[] {
  return clausesOf(language, meter);
}

export function isInfinite(claim: Claim): boolean {
  return claim.kind === "accepts"
    ? "loop" in claim.word
    : claim.kind === "empty" && claim.words === "infinite";
}

/** A word, and for each of the language's atoms whether it has the word. */
export interface Reading {
  readonly has: boolean;
  /** Set if the atom's automaton was run, because its definition is too costly or has no evaluator. */
  readonly translated?: boolean;
}

/** What an acceptor's states, symbols and conditions are called, in the order of their numbers. */
export interface Names {
  readonly values: readonly unknown[];
  readonly marks: readonly string[];
}

/** That an acceptor with one stack has no word. Users store this shape in evidence files. */
export interface SummaryProof {
  readonly kind: "summaries";
  readonly names: Names;
  /**
   * Each frame is the state after a call, or -1 for the top level, and all that well-matched words
   * lead to from there. On infinite words, `misses` has conditions that all those words miss.
   */
  readonly frames: readonly {
    readonly entry: number;
    readonly states: readonly number[];
    readonly misses?: readonly string[];
  }[];
  /** On infinite words, for each state of the top level, a rank that no step raises. */
  readonly ranks?: readonly number[];
}

/** The same for several stacks. The package that finds it knows its shape. */
export interface StacksProof {
  readonly kind: "stacks";
  readonly names: Names;
  readonly proof: unknown;
}

export type Evidence =
  | { readonly kind: "word"; readonly word: Word | Lasso; readonly readings: readonly Reading[] }
  | { readonly kind: "readings"; readonly readings: readonly Reading[] }
  | { readonly kind: "proofs"; readonly proofs: readonly (SummaryProof | StacksProof)[] };
