import type { Certification } from "@myriad/certify";
import { evaluateCombination, type Meter, type Outcome } from "@myriad/core";
import { type Acceptor, type Claim, intersection } from "@myriad/counter-systems/model";
import type { Answer, Behaviours, Model, Problem, Route } from "../../problem.js";
import { certifying } from "../common/certifying.js";
import { wordAcceptor } from "./languages.js";

/** A language that should have no word, or else not the given one. */
interface Search {
  readonly language: Behaviours;
  readonly acceptors: ReadonlyMap<Model, Acceptor>;
  readonly alphabet: readonly string[];
  readonly given?: readonly string[];
}

/** For each automaton, the answer to the claim that it does not accept the word. */
interface Readings {
  readonly kind: "readings";
  readonly word: readonly string[];
  readonly answers: readonly Answer[];
}

function* allWords(alphabet: readonly string[]): Generator<readonly string[]> {
  const words: string[][] = [[]];
  for (const word of words) {
    yield word;
    for (const letter of alphabet) words.push([...word, letter]);
  }
}

function rejection(acceptor: Acceptor, word: readonly string[], meter: Meter): Claim {
  const { net, accepting: condition } = intersection(acceptor, wordAcceptor(word), meter);
  return { kind: "never", net, condition };
}

function isInLanguage({ language, acceptors }: Search, answers: readonly Answer[]): boolean {
  const models = [...acceptors.keys()];
  return evaluateCombination(
    language,
    (model) => answers[models.indexOf(model)].verdict === "fails",
  );
}

async function search(input: Search, meter: Meter): Promise<Outcome<Readings>> {
  const { decide } = await import("@myriad/counter-systems");
  const method = "counter-word-search";
  for (const word of input.given ? [input.given] : allWords(input.alphabet)) {
    const answers: Answer[] = [];
    for (const acceptor of input.acceptors.values()) {
      const answer = await decide(rejection(acceptor, word, meter), meter);
      if (answer.verdict === "unknown") {
        const reason = `inclusion in a counter automaton is undecidable; ${answer.reason}, at words of length ${word.length}`;
        return { ...answer, method, reason };
      }
      answers.push({ verdict: answer.verdict, evidence: answer.evidence });
    }
    const verdict = isInLanguage(input, answers) ? "fails" : "holds";
    if (verdict === "holds" && !input.given) continue;
    const readings = { kind: "readings", word, answers } as const;
    const isProved = answers.every(({ evidence }) => evidence !== undefined);
    return { verdict, method, ...(isProved ? { evidence: readings } : { readings }) };
  }
  // There are no events, so the empty word was the only one.
  return { verdict: "holds", method };
}

export const WORD_SEARCH: Route<Search> = {
  method: "counter-word-search",
  needs: "a claim about words that negates a counter automaton, as inclusion in one does",
  guarantees:
    "Decides membership. Otherwise the problem is undecidable: it tries all words by length, and ends in a counterexample or `unknown`.",
  evidence: "A word, and for each automaton a replayed run on it or a proof that there is none.",
  applies: () => true,
  solve: search,
};

function certify(
  input: Search,
  { verdict, evidence }: Answer,
  meter: Meter,
): Promise<Certification> {
  const { word, answers } = (evidence ?? {}) as Partial<Readings>;
  const { given, alphabet, acceptors } = input;
  return certifying(async ({ certifyCounterClaim }) => {
    const fits = given
      ? JSON.stringify(word) === JSON.stringify(given)
      : verdict === "fails" && Array.isArray(word) && word.every((one) => alphabet.includes(one));
    if (!fits || !Array.isArray(answers) || answers.length !== acceptors.size)
      return { accepted: false, reason: "the evidence is for another claim" };
    for (const [at, acceptor] of [...acceptors.values()].entries()) {
      const found = certifyCounterClaim(rejection(acceptor, word!, meter), answers[at], meter);
      if (!found.accepted) return found;
    }
    return verdict === (isInLanguage(input, answers) ? "fails" : "holds")
      ? { accepted: true }
      : {
          accepted: false,
          reason: "the automata read the word in another way than the verdict needs",
        };
  });
}

export function wordSearch(input: Search, constructions: readonly string[]): Problem {
  return {
    input,
    routes: [WORD_SEARCH as Route<unknown>],
    trusts: [...new Set([...constructions, "product"])],
    certify: (answer, meter) => certify(input, answer, meter),
    trace({ verdict, evidence, readings }: Answer & { readings?: Readings }) {
      const word = ((evidence as Readings | undefined) ?? readings)?.word;
      if (verdict !== "fails" || word === undefined) return undefined;
      return { summary: "This word settles the claim.", word: word.join(" ") || "()" };
    },
    value: () => undefined,
  };
}
