import { and, atomsOf, evaluateCombination, type Meter, not, or, type Outcome } from "@myriad/core";
import { type Acceptor, type Evidence, intersection, spell } from "@myriad/counter-systems/model";
import { formatWord } from "@myriad/data-words";
import type { Behaviours, Model, PosedProblem, Problem, Question, Route } from "../../problem.js";
import { acceptorOf, hasCounterLanguage, lettersIn, lettersOf, wordAcceptor } from "./languages.js";
import { counterModel, isCounterModel } from "./model.js";
import { posed } from "./problems.js";

/** A language that should have no word, or none of some. */
interface Search {
  readonly language: Behaviours;
  readonly acceptors: ReadonlyMap<Model, Acceptor>;
  words(): Iterable<readonly string[]>;
}

function* allWords(alphabet: readonly string[]): Generator<readonly string[]> {
  const words: string[][] = [[]];
  for (const word of words) {
    yield word;
    for (const letter of alphabet) words.push([...word, letter]);
  }
}

async function search(
  { language, acceptors, words }: Search,
  meter: Meter,
): Promise<Outcome<never> & { word?: string }> {
  const { decide } = await import("@myriad/counter-systems");
  const method = "counter-word-search";
  for (const word of words()) {
    const accepting = new Set<Model>();
    for (const [model, acceptor] of acceptors) {
      const { net, accepting: condition } = intersection(acceptor, wordAcceptor(word), meter);
      const answer = await decide({ kind: "never", net, condition }, meter);
      if (answer.verdict === "unknown")
        return {
          ...answer,
          method,
          reason: `inclusion in a counter automaton is undecidable; ${answer.reason}, at words of length ${word.length}`,
        };
      if (answer.verdict === "fails") accepting.add(model);
    }
    if (evaluateCombination(language, (model) => accepting.has(model)))
      return { verdict: "fails", method, word: word.join(" ") || "()" };
  }
  return { verdict: "holds", method };
}

export const WORD_SEARCH: Route<Search> = {
  method: "counter-word-search",
  needs: "a claim about words that negates a counter automaton, as inclusion in one does",
  guarantees:
    "Decides membership. Otherwise the problem is undecidable: it tries all words by length, and ends in a counterexample or `unknown`.",
  evidence: "None.",
  applies: () => true,
  solve: search,
};

/** The words that would refute a question. For `accepts` they are those that would confirm it. */
function languageOf(question: Question): Behaviours | undefined {
  const { subject } = question;
  if (question.kind === "empty" || question.kind === "accepts") return subject;
  if (question.kind !== "included" && question.kind !== "equivalent") return undefined;
  const surplus = and([subject, not(question.other)]);
  return question.kind === "included"
    ? surplus
    : or([surplus, and([question.other, not(subject)])]);
}

const opposite = (verdict: "holds" | "fails"): "holds" | "fails" =>
  verdict === "holds" ? "fails" : "holds";

/** The problem of emptiness, with its verdicts turned round into those of membership. */
function turned(problem: Problem): Problem {
  const routes = problem.routes.map((route) => ({
    ...route,
    async solve(input: unknown, meter: Meter): Promise<Outcome<unknown>> {
      const outcome = await route.solve(input, meter);
      return outcome.verdict === "unknown"
        ? outcome
        : { ...outcome, verdict: opposite(outcome.verdict) };
    },
  }));
  const certify: Problem["certify"] = async (answer, meter) =>
    ["holds", "fails"].includes(answer.verdict)
      ? problem.certify({ ...answer, verdict: opposite(answer.verdict) }, meter)
      : { accepted: false, reason: "only a verdict of holds or fails can be proved" };
  return { ...problem, routes, certify, trace: () => undefined };
}

/** Claims about the words of counter automata, as reachability in a product. */
export function poseOnWords(question: Question): PosedProblem | undefined {
  const language = languageOf(question);
  if (language === undefined || question.props || !hasCounterLanguage(language)) return undefined;
  const word = question.kind === "accepts" ? lettersIn(question.word) : undefined;
  const models = atomsOf(language);
  const build = (meter: Meter): Problem => {
    const whole = acceptorOf(language, question, meter);
    if (whole === undefined) {
      const acceptors = new Map(
        models.map((model) => [model, acceptorOf(model, question, meter)!]),
      );
      return {
        input: {
          language,
          acceptors,
          words: () => (word ? [word] : allWords(lettersOf(question.alphabet))),
        } satisfies Search,
        routes: [WORD_SEARCH as Route<unknown>],
        trusts: [],
        certify: async () => ({ accepted: false, reason: "this claim has no certificates" }),
        trace: (answer) =>
          "word" in answer
            ? { summary: "This word settles the claim.", word: answer.word as string }
            : undefined,
        value: () => undefined,
      };
    }
    const acceptor = word ? intersection(whole, wordAcceptor(word), meter) : whole;
    const { net, accepting: condition } = acceptor;
    const constructions = models.flatMap((model) =>
      isCounterModel(model)
        ? (model.construction ?? [])
        : ((model as { constructions?: string[] }).constructions ?? []),
    );
    return {
      ...posed(counterModel("M", { net }), { kind: "never", net, condition })(meter),
      trusts: [
        ...new Set([
          ...constructions,
          ...(acceptor === (language as { acceptor?: Acceptor }).acceptor ? [] : ["product"]),
        ]),
      ],
      trace({ evidence }) {
        const found = evidence as Evidence | undefined;
        if (found?.kind !== "run") return undefined;
        const summary =
          question.kind === "empty"
            ? "This word is accepted."
            : "One side accepts and the other rejects this word.";
        return { summary, word: spell(acceptor, found.run.steps).join(" ") || formatWord([]) };
      },
    };
  };
  return (meter) => (word ? turned(build(meter)) : build(meter));
}
