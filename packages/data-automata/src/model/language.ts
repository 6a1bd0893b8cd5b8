import { atomsOf, type Combination, InputError } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import { type Constraint, type Formula, subconstraints, subformulas } from "@myriad/logics/mso";
import { type ClassAutomaton, summarize } from "./automaton.js";

export type Acceptor =
  | { readonly kind: "automaton"; readonly automaton: ClassAutomaton }
  /** A sentence. It rejects the empty word. */
  | { readonly kind: "formula"; readonly formula: Formula }
  /** For each first value that occurs, `language` has the events that carry it. */
  | { readonly kind: "perValue"; readonly language: Language }
  /** Some accepting run of the transducer rewrites the word into one of `language`. */
  | { readonly kind: "pipe"; readonly transducer: ClassAutomaton; readonly language: Language }
  /** Each event has its own value at `index`, and `language` has the events in the order of these. */
  | { readonly kind: "sorted"; readonly index: number; readonly language: Language };

/** A set of finite data words. */
export type Language = Combination<Acceptor>;

/** An event without its values. A set of propositions is named as by `letter` of `@myriad/data-words`. */
export interface Letter {
  readonly name: string;
  readonly arity: number;
}

export interface EmptinessClaim {
  readonly kind: "empty";
  readonly language: Language;
  readonly alphabet: readonly Letter[];
  /** Admits only words in which no value occurs more often at one index. */
  readonly repeats?: number;
}

export type Form = "classMemory" | "classCounter" | "contextCounter" | "dataAutomaton";

export type Claim =
  | { readonly kind: "form"; readonly language: Language; readonly form: Form }
  | EmptinessClaim
  | { readonly kind: "accepts"; readonly language: Language; readonly word: Word }
  | {
      readonly kind: "deterministic";
      readonly automaton: ClassAutomaton;
      readonly alphabet: readonly Letter[];
    };

export const wordsOf = (automaton: ClassAutomaton): Acceptor => ({ kind: "automaton", automaton });

/** The atoms of a language, and all within them. */
export function acceptorsIn(language: Language): Acceptor[] {
  return atomsOf(language).flatMap((atom) =>
    "language" in atom ? [atom, ...acceptorsIn(atom.language)] : [atom],
  );
}

export const automataIn = (language: Language): ClassAutomaton[] =>
  acceptorsIn(language).flatMap((atom) =>
    atom.kind === "automaton" ? [atom.automaton] : atom.kind === "pipe" ? [atom.transducer] : [],
  );

/** Whether an automaton reads by the ranks of values. */
export const seesRanks = (automaton: ClassAutomaton): boolean =>
  automaton.mode === "grouped" || summarize(automaton).tests.has("jump");

const partsOfFormulas = (language: Language): Formula[] =>
  acceptorsIn(language).flatMap((atom) =>
    atom.kind === "formula" ? [...subformulas(atom.formula)] : [],
  );

/** The comparisons of values that the formulas of a language have. */
export const comparisonsIn = (language: Language): (Constraint & { kind: "compare" })[] =>
  partsOfFormulas(language)
    .flatMap((part) => (part.kind === "test" ? [...subconstraints(part.predicate.body)] : []))
    .filter((part) => part.kind === "compare");

/** Whether a language looks at the order of values, which then have to be numbers. */
export const isOrdered = (language: Language): boolean =>
  acceptorsIn(language).some(({ kind }) => kind === "sorted") ||
  automataIn(language).some((one) => seesRanks(one) || summarize(one).tests.has("less")) ||
  partsOfFormulas(language).some((part) => part.kind === "relation" && part.name === "nextValue") ||
  comparisonsIn(language).some(({ comparator }) => /[<>]/.test(comparator));

/** @throws InputError if the operand of a `perValue` or `pipe` has more memory than it may. */
export function requireWellFormed(language: Language): void {
  for (const atom of acceptorsIn(language)) {
    if (atom.kind === "pipe") {
      const { isFinite, hasSilentSteps } = summarize(atom.transducer);
      if (!isFinite || atom.transducer.mode)
        throw new InputError("`pipe` needs a one-way automaton with no memory but `var`s");
      if (hasSilentSteps) throw new InputError("`pipe` needs an automaton without silent steps");
    }
    if (atom.kind !== "perValue") continue;
    for (const one of atomsOf(atom.language)) {
      const summary = one.kind === "automaton" && !one.automaton.mode && summarize(one.automaton);
      if (!summary || !summary.isFinite || summary.tests.has("jump"))
        throw new InputError("`perValue` needs an automaton without memory");
    }
  }
}

/** The most often that a value occurs at one index. */
export function repeatsIn(word: Word): number {
  const counts = new Map<string, number>();
  let most = 0;
  for (const key of word.flatMap(({ values }) => values.map((v, at) => JSON.stringify([at, v])))) {
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    most = Math.max(most, count);
  }
  return most;
}
