import { atomsOf, type Combination, evaluateCombination, mapAtoms, type Meter } from "@myriad/core";
import type { Forest, Lasso, Word } from "@myriad/data-words";
import { evaluateMso, type Formula, quantifierDepth, subformulas } from "@myriad/logics/mso";
import { acceptsWord, type Holds, mapSlots, type SymbolicAutomaton } from "./symbolic.js";

export type LanguageAtom<P> =
  | { readonly kind: "automaton"; readonly automaton: SymbolicAutomaton<P> }
  | { readonly kind: "formula"; readonly formula: Formula<P> }
  /** `toAutomaton` and `toFormula` keep all words but the empty one. `omega` repeats finite words. */
  | {
      readonly kind: "complement" | "determinize" | "toAutomaton" | "toFormula" | "omega";
      readonly source: Language<P>;
    }
  /** A finite word of `first`, and then a word of `source`. */
  | { readonly kind: "concat"; readonly first: Language<P>; readonly source: Language<P> }
  /** Some content of the tape, of any length, completes the word. */
  | { readonly kind: "project"; readonly tape: string; readonly source: Language<P> };

/** A set of finite words, of infinite words or of trees, as its use requires. */
export type Language<P> = Combination<LanguageAtom<P>>;

export type Alphabet =
  | {
      readonly kind: "events";
      readonly events: readonly { readonly name: string; readonly arity: number }[];
    }
  /** Any set of the propositions, with or without one value. */
  | { readonly kind: "props"; readonly props: readonly string[] }
  /** Columns of the tapes that the language reads. */
  | { readonly kind: "tapes" };

export type Specimen = Word | Lasso | Forest;

export type SymbolicClaim<P> = {
  readonly language: Language<P>;
  readonly alphabet: Alphabet;
  readonly on: "finite words" | "infinite words" | "finite trees" | "full tree";
} & (
  | { readonly kind: "empty" | "deterministic" }
  | { readonly kind: "accepts"; readonly specimen: Specimen }
);

export type SymbolicEvidence =
  /** For `empty`, a member of the language. For `accepts`, the claim's own. */
  | { readonly kind: "specimen"; readonly specimen: Specimen }
  /** The automaton of every subformula, which is derived again for each check. */
  | { readonly kind: "derivation" };

/** A language that mentions a formula outside of constructions lacks the empty word. */
export function mentionsFormula<P>(language: Language<P>): boolean {
  return atomsOf(language).some(({ kind }) => kind === "formula" || kind === "toFormula");
}

/** The atoms of a language and of all its constructions. */
export function allAtoms<P>(language: Language<P>): Set<LanguageAtom<P>> {
  const found = new Set(atomsOf(language));
  for (const atom of found) {
    const parts = [
      ...("first" in atom ? [atom.first] : []),
      ...("source" in atom ? [atom.source] : []),
    ];
    for (const part of parts) atomsOf(part).forEach((one) => found.add(one));
  }
  return found;
}

/** The tapes that a language reads, in order of first occurrence. */
export function tapesOf<P>(language: Language<P>): string[] {
  const tapes = atomsOf(language).flatMap((atom) => {
    if (atom.kind === "automaton") return atom.automaton.tapes ?? [];
    if (atom.kind === "formula") return [];
    const own = [...(atom.kind === "concat" ? tapesOf(atom.first) : []), ...tapesOf(atom.source)];
    return atom.kind === "project" ? own.filter((tape) => tape !== atom.tape) : own;
  });
  return [...new Set(tapes)];
}

/** The language with other tapes in the place of its own. */
export function renameTapes<P>(
  language: Language<P>,
  names: ReadonlyMap<string, string>,
): Language<P> {
  const rename = (tape: string): string => names.get(tape) ?? tape;
  return mapAtoms(language, (atom): Language<P> => {
    if (atom.kind === "formula") return atom;
    if (atom.kind === "automaton") {
      const { tapes = [], transitions } = atom.automaton;
      const renamed = transitions.map((step) => ({
        ...step,
        guard: step.guard && mapSlots(step.guard, (slot) => rename(`${slot}`)),
      }));
      return {
        ...atom,
        automaton: {
          ...atom.automaton,
          tapes: [...new Set(tapes.map(rename))],
          transitions: renamed,
        },
      };
    }
    if (atom.kind === "project") {
      const taken = tapesOf(atom).map(rename);
      let { tape } = atom;
      while (taken.includes(tape)) tape += "'";
      return {
        ...atom,
        tape,
        source: renameTapes(atom.source, new Map(names).set(atom.tape, tape)),
      };
    }
    const source = renameTapes(atom.source, names);
    return atom.kind === "concat"
      ? { ...atom, source, first: renameTapes(atom.first, names) }
      : { ...atom, source };
  });
}

/**
 * Membership by the definitions. `concat`, `omega` and `project` must first be replaced by automata.
 *
 * @throws BudgetExhausted
 */
export function contains<P>(
  language: Language<P>,
  specimen: Specimen,
  holds: Holds<P>,
  meter: Meter,
): boolean {
  const isEmpty = "length" in specimen && specimen.length === 0;
  if (isEmpty && mentionsFormula(language)) return false;
  return evaluateCombination(language, (atom) => {
    switch (atom.kind) {
      case "automaton":
        return acceptsWord(atom.automaton, specimen as Word | Lasso, holds, meter);
      case "formula":
        return evaluateMso(atom.formula, specimen, { holds, budget: meter });
      case "complement":
        return !contains(atom.source, specimen, holds, meter);
      case "determinize":
        return contains(atom.source, specimen, holds, meter);
      case "toAutomaton":
      case "toFormula":
        return !isEmpty && contains(atom.source, specimen, holds, meter);
      default:
        throw new RangeError(`\`${atom.kind}\` has no plain meaning`);
    }
  });
}

/** On an infinite word, the time to evaluate a formula directly is exponential in this. */
const DEEPEST_ON_LASSOS = 4;

/** Whether `contains` cannot tell what an atom means, so that it must be given an automaton. */
export function needsAutomaton<P>(atom: LanguageAtom<P>, isInfinite: boolean): boolean {
  if (atom.kind !== "formula")
    return atom.kind === "concat" || atom.kind === "omega" || atom.kind === "project";
  const isSecondOrder = (part: { kind: string; sort?: string }): boolean =>
    part.kind === "most" || (part.sort ?? "position") !== "position";
  return (
    isInfinite &&
    (quantifierDepth(atom.formula) > DEEPEST_ON_LASSOS ||
      [...subformulas(atom.formula)].some(isSecondOrder))
  );
}
