import { getOrCreate, type Meter, not } from "@myriad/core";
import type { Architecture } from "../model/system.js";
import type { Automaton } from "../width/automaton.js";
import { complement, conjunction, determinised, Guess } from "../width/connectives.js";
import { Causality } from "../width/validity.js";
import { counter, link, passes, Precedes, settledAt } from "./atoms.js";
import { opened, type Sentence } from "./sentences.js";
import { Walkers } from "./walkers.js";

const MOST_PLACED_AT_ONCE = 30;

/**
 * An automaton for a sentence. Quantifiers that no negation is above stay guesses.
 *
 * @param sameValue Needed only where events have data values.
 */
export function compile(
  whole: Sentence,
  on: Architecture,
  meter: Meter,
  sameValue?: (atom: Sentence & { kind: "same" }) => Automaton,
): Automaton {
  const causality = new Causality(meter);
  const known = [new Map<Sentence, Automaton>(), new Map<Sentence, Automaton>()];
  const build = (sentence: Sentence, mayGuess: boolean): Automaton => {
    meter.tick();
    switch (sentence.kind) {
      case "and":
        return conjunction(
          sentence.operands.map((part) => visit(part, mayGuess)),
          meter,
        );
      case "or":
        return complement(
          conjunction(
            sentence.operands.map((part) => visit(not(part), false)),
            meter,
          ),
          meter,
        );
      case "not":
        return complement(visit(sentence.operand, false), meter);
      case "is":
        return settledAt((letter, marks) =>
          marks[sentence.x] ? passes(sentence.test, letter, marks, on) : undefined,
        );
      case "count":
        return counter(sentence, on);
      case "same":
        return sameValue!(sentence);
      case "walk":
        return new Walkers(sentence, on, meter);
      case "related": {
        const { name, x, y } = sentence;
        if (name === "<") return new Precedes(sentence, causality, meter);
        if (name !== "==") return link(sentence, on);
        return settledAt((_, marks) => (marks[x] || marks[y] ? marks[x] === marks[y] : undefined));
      }
      case "exists": {
        const variables = [];
        let body: Sentence = sentence;
        for (; body.kind === "exists" && variables.length < MOST_PLACED_AT_ONCE; body = body.body)
          variables.push(body.variable);
        const guess = new Guess(variables, visit(body, true), meter);
        return mayGuess ? guess : determinised(guess, meter);
      }
    }
  };
  const visit = (sentence: Sentence, mayGuess: boolean): Automaton =>
    getOrCreate(known[Number(mayGuess)], sentence, () => build(opened(sentence), mayGuess));
  return visit(whole, true);
}
