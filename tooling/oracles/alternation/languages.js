import { allWords, literalsIn } from "../registers/index.js";
import { contains } from "../temporal/index.js";
import { alternatingAccepts } from "./automata.js";
import { gainyAccepts } from "./gainy.js";
import { pdlHolds } from "./pdl.js";

/** Exact, except with gainy counters: there it errs towards `true` if `isGenerous`, and else away. */
export function hasWord(language, word, isGenerous = false) {
  const inner = (part) => hasWord(part, word, isGenerous);
  if (language.kind === "and") return language.operands.every(inner);
  if (language.kind === "or") return language.operands.some(inner);
  if (language.kind === "not") return !hasWord(language.operand, word, !isGenerous);
  if (language.kind === "alternating") return alternatingAccepts(language.automaton, word);
  if (language.kind === "gainy") return gainyAccepts(language.automaton, word, isGenerous);
  if (language.kind === "pdl") return pdlHolds(language.formula, word);
  return contains(language, word);
}

/** The words or lassos that a claim ranges over, up to a length and up to renaming. */
export function wordsOf({ language, alphabet, words }, length) {
  const text = JSON.stringify(language);
  const all = allWords(alphabet.events, length, literalsIn(language), /"(less|[<>]=?)"/.test(text));
  if (words === "finite") return all.slice(text.includes('"formula"') ? 1 : 0);
  return all.flatMap((word) =>
    word.map((_, at) => ({ prefix: word.slice(0, at), loop: word.slice(at) })),
  );
}
