import type { FrequencyEvidence, Schedule } from "@myriad/arithmetic";
import { refuseRatiosOfThePast } from "@myriad/arithmetic/model";
import { atomsOf, InputError } from "@myriad/core";
import { formatWord, lasso } from "@myriad/data-words";
import { behavioursOf } from "@myriad/temporal/model";
import type { Model, PosedProblem, Question, Trace } from "../../problem.js";
import type { CountingModel } from "../ltl/formulas.js";
import { located } from "../registers/models.js";
import { verdictsOn } from "../registers/trace.js";
import { type PosedWords, WORD_MODELS, wordClaimOf } from "../temporal/words.js";
import { isReduced } from "./reductions.js";
import { ROUTES } from "./routes.js";

/** The word of an `accepts` is the user's own, and may be a long log. */
const LONGEST_ECHO = 400;

function formatSchedule({ parts, loop }: Schedule): string {
  const [only] = parts;
  if (parts.length <= 1 && (only?.times ?? "1") === "1")
    return formatWord(loop ? lasso(only?.word ?? [], loop) : (only?.word ?? []));
  const texts = parts.map(({ word, times }) => {
    if (times === "1") return formatWord(word);
    return `${word.length === 1 ? formatWord(word) : `[${formatWord(word)}]`}^${times}`;
  });
  return [...texts, ...(loop ? [formatWord(lasso([], loop))] : [])].join(" ");
}

function traceOf({ claim, names }: PosedWords, evidence?: FrequencyEvidence): Trace | undefined {
  if (evidence === undefined || !("readings" in evidence)) return undefined;
  const readers = behavioursOf(claim.language).map((one) => names.get(one)!);
  const verdicts = verdictsOn(readers, evidence.readings);
  if ("schedule" in evidence) return { ...verdicts, word: formatSchedule(evidence.schedule) };
  const given = "word" in claim ? formatWord(claim.word) : "";
  return {
    ...verdicts,
    word: given.length > LONGEST_ECHO ? `${given.slice(0, LONGEST_ECHO)}…` : given,
  };
}

/** The formula of a reduction brings its own alphabet, and its own kind of words. */
function inOwnTerms(question: Question, models: readonly Model[]): Question {
  const reduced = models.find(isReduced);
  if (reduced === undefined) return question;
  const { name, events, props, reduction } = reduced;
  const alphabet = JSON.stringify([events, props]);
  if (models.some((other) => JSON.stringify([other.events, other.props]) !== alphabet))
    throw new InputError(
      `\`${name}\` has an alphabet of its own, which the other models lack`,
      question.span,
    );
  const on = `${reduction.words} words` as const;
  if (!("word" in question) && (question.on ?? "finite words") !== on)
    throw new InputError(
      `\`${name}\` speaks of ${on}`,
      question.span,
      `end the claim with \`on ${on}\``,
    );
  return { ...question, alphabet: events, props };
}

export function poseFrequency(question: Question): PosedProblem | undefined {
  const models = [question.subject, ...("other" in question ? [question.other] : [])].flatMap(
    atomsOf,
  );
  const counting = models.filter((model): model is CountingModel => model.kind === "counting");
  const pose =
    counting.length > 0 && wordClaimOf(inOwnTerms(question, models), ["counting", ...WORD_MODELS]);
  if (!pose) return undefined;
  for (const { formula } of question.on === "infinite words" ? counting : [])
    located(question.span, () => refuseRatiosOfThePast(formula));
  return (meter) => {
    const posed = pose(meter);
    return {
      input: posed.claim,
      routes: ROUTES,
      trusts: [...new Set(posed.constructions)],
      trustsIn({ evidence }) {
        const kind = (evidence as FrequencyEvidence | undefined)?.kind;
        return kind === "ceilings" || kind === "plain" ? ["the tableau", "the product"] : [];
      },
      certify: async (answer, budget) =>
        (await import("@myriad/certify")).certifyFrequencyClaim(posed.claim, answer, budget),
      trace: ({ evidence }) => traceOf(posed, evidence as FrequencyEvidence | undefined),
      value: () => undefined,
    };
  };
}
