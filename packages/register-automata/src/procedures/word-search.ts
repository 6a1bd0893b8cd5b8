import type { Meter } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import { type RegisterAutomaton, summarize } from "../model/automaton.js";
import { Choices } from "../model/choices.js";
import { alphabetOf, automataOf, type LanguageClaim } from "../model/claims.js";
import { readWord } from "../model/reading.js";
import { wordOf } from "../model/semantics.js";
import { commonDomain } from "../symbolic/space.js";
import { type Answer, refutedBy } from "./answer.js";
import { refutingClauses, tryWord } from "./language.js";

/**
 * Tries all words up to renaming, shortest first, as far as the automata that must accept can read
 * them. It finds every counterexample in time, and proves the claim only if those words run out.
 */
export function decideByWords(claim: LanguageClaim, meter: Meter): Answer {
  const automata = automataOf(claim);
  const alphabet = alphabetOf(claim);
  const clauses = refutingClauses(claim, meter);
  const literals = automata.flatMap((automaton) => summarize(automaton).literals);
  const domain = commonDomain(automata);
  const isViable = (word: Word): boolean => {
    const readsAll = (automaton: RegisterAutomaton): boolean => {
      const { run } = readWord(automaton, word, meter);
      return run !== undefined && wordOf(automaton, run).length === word.length;
    };
    return clauses.some(({ positive }) => positive.every(readsAll));
  };
  function* extensions(word: Word, length: number): Generator<Word> {
    meter.tick(1 + word.length);
    if (!isViable(word)) return;
    if (word.length === length) return yield word;
    const known = [...literals, ...word.flatMap((event) => event.values)];
    for (const { name, parameters } of alphabet) {
      for (const values of new Choices(domain, known).tuples(parameters.length, known)) {
        yield* extensions([...word, { name, values }], length);
      }
    }
  }
  for (let length = 0; ; length++) {
    meter.status = () => `finding no counterexample of fewer than ${length} events`;
    let exhausted = true;
    for (const word of extensions([], length)) {
      exhausted = false;
      const witness = tryWord(claim, word, meter);
      if (witness !== undefined) return refutedBy(claim, witness, meter);
    }
    if (exhausted) return { verdict: "holds" };
  }
}
