import { and, atomsOf, type Meter, not, or, type Outcome } from "@myriad/core";
import { type Acceptor, type Evidence, intersection, spell } from "@myriad/counter-systems/model";
import { formatWord } from "@myriad/data-words";
import type { Behaviours, PosedProblem, Problem, Question } from "../../problem.js";
import {
  acceptorOf,
  hasCounterLanguage,
  isWrittenWithData,
  lettersIn,
  lettersOf,
  wordAcceptor,
} from "./languages.js";
import { counterModel, isCounterModel } from "./model.js";
import { posed } from "./problems.js";
import { wordSearch } from "./word-search.js";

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
  // Such a membership is decided model by model.
  if (word?.length && models.some(isWrittenWithData)) return undefined;
  const build = (meter: Meter): Problem => {
    const whole = acceptorOf(language, question, meter);
    const constructions = models.flatMap((model) =>
      isCounterModel(model)
        ? (model.construction ?? [])
        : ((model as { constructions?: string[] }).constructions ?? []),
    );
    if (whole === undefined) {
      const acceptors = new Map(
        models.map((model) => [model, acceptorOf(model, question, meter)!]),
      );
      const alphabet = lettersOf(question.alphabet);
      return wordSearch({ language, acceptors, alphabet, given: word }, constructions);
    }
    const acceptor = word ? intersection(whole, wordAcceptor(word), meter) : whole;
    const { net, accepting: condition } = acceptor;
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
