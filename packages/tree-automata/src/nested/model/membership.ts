import { atomsOf, evaluateCombination, type Meter } from "@myriad/core";
import {
  formatEvent,
  hasLabel,
  type Lasso,
  matchingOf,
  phasesOf,
  takesPart,
  type Word,
} from "@myriad/data-words";
import { subformulas } from "@myriad/logics";
import { evaluateNested, evaluateNestedMso, matchesExpression } from "@myriad/logics/nested";
import {
  allAtoms,
  type AcceptsClaim,
  type Alphabet,
  type Atom,
  type EmptyClaim,
  hasFormula,
  type Language,
} from "./claims.js";
import { hasChoice, hasRun, isNestedWord, readerOf, tagged } from "./runs.js";

/** Whether `hasWord` can evaluate an atom on words of this kind. */
export function isEvaluable(atom: Atom, isInfinite: boolean): boolean {
  return [...allAtoms(atom)].every((part) => {
    if (part.kind === "ambiguous") return part.source.kind === "automaton";
    if (part.kind === "ltl")
      return !isInfinite || subformulas(part.formula).every(({ kind }) => kind !== "modality");
    return part.kind === "mso" ? !isInfinite : !("by" in part);
  });
}

/** Names each position by its event and its place in each of its threads, and then by its partner's. */
function traceOf(word: Word, { nestings, threads = [] }: Alphabet): string {
  const { partners } = matchingOf(word, nestings)!;
  const counts = threads.map(() => 0);
  const names = word.map((event) =>
    JSON.stringify([
      formatEvent(event),
      threads.map((thread, at) => takesPart(thread, event) && ++counts[at]),
    ]),
  );
  return names
    .map((name, at) => name + (names[partners[at]] ?? ""))
    .sort()
    .join();
}

/** Whether an atom that `isEvaluable` has a nested word, by its definition. */
export function hasWord(atom: Atom, word: Word | Lasso, alphabet: Alphabet, meter: Meter): boolean {
  const inner = (language: Language, other = word): boolean =>
    !(hasFormula(language) && isEmpty(other)) &&
    evaluateCombination(language, (part) => hasWord(part, other, alphabet, meter));
  const isWellNested = (): boolean =>
    tagged(word, alphabet)[0].every(({ role }) => !role.startsWith("pending"));
  const finite = word as Word;
  meter.tick();
  switch (atom.kind) {
    case "automaton":
      return hasRun(readerOf(atom.automaton, alphabet, meter), word, alphabet, meter);
    case "ltl":
      return evaluateNested(atom.formula, word, alphabet, meter)[0] ?? false;
    case "mso":
      return finite.length > 0 && evaluateNestedMso(atom.formula, finite, alphabet, meter);
    case "expression":
      return matchesExpression(atom.expression, finite, alphabet.nestings[0], {
        budget: meter,
        has: inner,
      });
    case "wellNested":
      return isWellNested();
    case "trace":
      return traceOf(finite, alphabet) === traceOf(atom.word, alphabet);
    case "complement":
      return !inner(atom.source);
    case "determinize":
      return inner(atom.source);
    case "algebra":
      return isWellNested() && inner(atom.source);
    case "preimage": {
      const { brackets } = matchingOf(finite, alphabet.nestings)!;
      const image = finite.flatMap((event, at) =>
        !brackets[at] && hasLabel(event, atom.event) ? atom.word : [event],
      );
      return isWellNested() && inner(atom.source, image);
    }
    default:
      if (atom.source.kind !== "automaton" || atom.kind !== "ambiguous")
        throw new RangeError("this set has no evaluator");
      return hasChoice(atom.source.automaton, finite, alphabet, meter);
  }
}

const isEmpty = (word: Word | Lasso): boolean => !("loop" in word) && word.length === 0;

function isWithin(word: Word | Lasso, phases: number, alphabet: Alphabet): boolean {
  const count = (events: Word): number => phasesOf(matchingOf(events, alphabet.nestings)!);
  if (!("loop" in word)) return count(word) <= phases;
  return count(word.loop) === 1 && count([...word.prefix, ...word.loop]) <= phases;
}

/** Whether a word is among those that a claim speaks of. */
export function isInRange(claim: EmptyClaim | AcceptsClaim, word: Word | Lasso): boolean {
  const { alphabet, language, phases } = claim;
  return (
    isNestedWord(word, alphabet) &&
    !(isEmpty(word) && hasFormula(language)) &&
    (phases === undefined || isWithin(word, phases, alphabet))
  );
}

/** Whether a language has a word, given the same for each of its atoms in their order. */
export function combined(
  language: Language,
  readings: readonly { readonly has: boolean }[],
): boolean {
  const atoms = atomsOf(language);
  return evaluateCombination(language, (atom) => readings[atoms.indexOf(atom)].has);
}
