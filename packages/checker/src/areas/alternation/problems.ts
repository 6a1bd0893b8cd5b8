import {
  type Behaviour,
  behavioursOf,
  type Claim,
  eventsOf,
  type Evidence,
  mergeEvents,
  speaksOfWords,
  twoWayPath,
  unsafeLocation,
  unsafeOperator,
} from "@myriad/alternating-automata/model";
import { atomsOf, getOrCreate, InputError, mapAtoms, type Meter } from "@myriad/core";
import { formatWord, lasso } from "@myriad/data-words";
import { formatFormula } from "@myriad/logics";
import { formatPath } from "@myriad/logics/pdl";
import type { Behaviours, Model, PosedProblem, Problem, Question, Trace } from "../../problem.js";
import { refuting } from "../common/refutation.js";
import type { CounterModel } from "../counters/model.js";
import { isPdlModel } from "../pdl/index.js";
import { located, type RegisterModel } from "../registers/models.js";
import { verdictsOn } from "../registers/trace.js";
import { inspection } from "../temporal/routes.js";
import { describeRounds, formatRounds } from "../temporal/trace.js";
import { refuseUnusable } from "../temporal/words.js";
import { formulaOf, pdlOf } from "./constructions.js";
import { gainyOf, isGainy } from "./gainy.js";
import {
  type AlternatingModel,
  alternatingOf,
  constructionsOf,
  type GainyModel,
  isAutomaton,
  type Words,
} from "./models.js";
import { MEMBERSHIP, SATURATION } from "./routes.js";

function behaviourOf(model: Model, words: Words, meter: Meter): Behaviour {
  if (isPdlModel(model)) return { kind: "pdl", formula: model.formula };
  if (model.kind === "ltl") return { kind: "formula", formula: formulaOf(model) };
  if (model.kind === "alternating")
    return { kind: "alternating", automaton: alternatingOf(model, meter) };
  if (model.kind === "registers")
    return { kind: "automaton", automaton: (model as RegisterModel).automaton(meter) };
  const automaton =
    model.kind === "gainy"
      ? (model as GainyModel).automaton(meter, words)
      : gainyOf(model as CounterModel, meter);
  return { kind: "gainy", automaton };
}

/** Replaces each Boolean operation by its meaning. It is built all the same, since that may be an error. */
function spelledOut(whole: Behaviours, meter: Meter): Behaviours {
  return mapAtoms<Model, Model>(whole, (model) => {
    const { meaning } = model as AlternatingModel;
    if (model.kind !== "alternating" || meaning === undefined) return model;
    alternatingOf(model, meter);
    return spelledOut(meaning, meter);
  });
}

function traceOf(names: readonly string[], evidence?: Evidence): Trace | undefined {
  if (evidence?.kind === "generator") {
    const { prefix, rounds } = evidence.opening;
    return {
      summary: `This word goes on in such rounds for ever: ${formatRounds(prefix, rounds)}${describeRounds(rounds)}`,
    };
  }
  if (evidence?.kind !== "reading") return undefined;
  const { word, readings } = evidence;
  return {
    ...verdictsOn(names, readings),
    word: formatWord("loop" in word ? lasso(word.prefix, word.loop) : word),
  };
}

/** A claim about the words of models that this area can read. */
export function problemOf(question: Question, whole: Behaviours, meter: Meter): Problem<Claim> {
  const words = question.on === "infinite words" ? "infinite" : "finite";
  const behaviours = new Map<Model, Behaviour>();
  const language = mapAtoms<Model, Behaviour>(spelledOut(whole, meter), (model) =>
    getOrCreate(behaviours, model, () =>
      located(question.span, () => behaviourOf(model, words, meter)),
    ),
  );
  const own = [...behaviours.values()].flatMap((one) =>
    one.kind === "alternating" ? [one.automaton.events] : [],
  );
  const { props } = question;
  const declared = props === undefined ? { events: question.alphabet } : { props };
  // A translation from `pdl` may bring events of its own.
  const known = own.length > 0 ? eventsOf(declared) : [];
  const events = mergeEvents([known, ...own]);
  if (props !== undefined && events.length > known.length && behaviours.size > 1)
    throw new InputError(
      "an automaton with events of its own cannot be combined with `props`",
      question.span,
    );
  const alphabet = events.length > known.length ? { events } : declared;
  const claim: Claim =
    "word" in question
      ? { kind: "accepts", language, alphabet, word: question.word }
      : { kind: "empty", language, alphabet, words };
  const names = new Map([...behaviours].map(([model, behaviour]) => [behaviour, model.name]));
  return {
    input: claim,
    routes: [MEMBERSHIP, SATURATION],
    trusts: [...new Set([...behaviours.keys()].flatMap(constructionsOf))],
    trustsIn: ({ evidence }) => {
      const found = evidence as Evidence | undefined;
      return found === undefined || (found.kind === "reading" && !found.runs)
        ? []
        : ["the steps of threads and counters"];
    },
    certify: async (answer, budget) =>
      (await import("@myriad/certify")).certifyAlternationClaim(claim, answer, budget),
    trace: ({ evidence }) =>
      traceOf(
        behavioursOf(language).map((one) => names.get(one)!),
        evidence as Evidence | undefined,
      ),
    value: () => undefined,
  };
}

function poseProperty({ subject, span }: Question, name: string): PosedProblem | undefined {
  const models = atomsOf(subject);
  if (name === "oneWay" && models.every(isPdlModel)) {
    const path = twoWayPath(pdlOf(subject));
    return () => inspection(path && `\`${formatPath(path)}\` has both \`next\` and \`prev\`.`);
  }
  if (name !== "safety") return undefined;
  if (models.every(({ kind }) => kind === "ltl")) {
    const part = unsafeOperator(located(span, () => formulaOf(subject)));
    return () =>
      inspection(part && `\`${formatFormula(part)}\` asks that something happens at some time.`);
  }
  if (subject !== models[0] || !isAutomaton(models[0])) return undefined;
  return (meter) => {
    const location = unsafeLocation(located(span, () => alternatingOf(models[0], meter)));
    return inspection(location && `\`${location}\` is on a cycle and is not final.`);
  };
}

export function pose(question: Question): PosedProblem | undefined {
  if (question.kind === "property") return poseProperty(question, question.name);
  const whole = "word" in question ? question.subject : refuting(question);
  if (whole === undefined) return undefined;
  const models = atomsOf(whole);
  const isInfinite = question.on === "infinite words";
  const isOwn = (model: Model): boolean =>
    model.kind === "alternating" ||
    model.kind === "gainy" ||
    (isPdlModel(model) && speaksOfWords(model.formula));
  const isForeign = (model: Model): boolean =>
    model.kind === "ltl" || model.kind === "registers" || isGainy(model);
  if (!models.every((model) => isOwn(model) || isForeign(model))) return undefined;
  const isBeyondNets = isInfinite || models.some(({ kind }) => kind === "ltl");
  if (!models.some((model) => isOwn(model) || (isBeyondNets && isGainy(model)))) return undefined;
  for (const model of models) {
    if (model.kind === "ltl" || model.kind === "registers")
      refuseUnusable(model, question, isInfinite);
    if (isInfinite && isPdlModel(model))
      throw new InputError(
        `\`${model.name}\` is a \`pdl\` formula, which speaks of finite words only`,
        question.span,
      );
  }
  return (meter) => problemOf(question, whole, meter);
}
