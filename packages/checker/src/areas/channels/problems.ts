import {
  and,
  atomsOf,
  type Combination,
  FALSE,
  getOrCreate,
  InputError,
  mapAtoms,
  Meter,
  not,
  or,
} from "@myriad/core";
import type {
  Bounds,
  Claim,
  Closure,
  Evidence,
  Words,
} from "@myriad/counter-systems/channels/model";
import type { Behaviours, Model, PosedProblem, Problem, Question } from "../../problem.js";
import type { RegisterModel } from "../registers/models.js";
import { asFiniteSystem, letterOf } from "./finite.js";
import { type ChannelModel, conditionOf, indexed, isChannelModel } from "./model.js";
import { ROUTES } from "./routes.js";
import { traceOf } from "./trace.js";

function problemOf(
  claim: Claim,
  models: readonly ChannelModel[],
  trusts: readonly string[] = [],
): Problem<Claim> {
  const names = new Map(models.map(({ system, name }) => [system, name]));
  return {
    input: claim,
    routes: ROUTES,
    trusts,
    certify: async (answer, meter) =>
      (await import("@myriad/certify")).certifyChannelClaim(claim, answer, meter),
    trace: ({ evidence }) => traceOf(claim, evidence as Evidence, names),
    value: ({ evidence }) =>
      claim.kind === "configurations" ? (evidence as Closure).states.length : undefined,
  };
}

/** `undefined` for a bound that means nothing here. */
function boundsOf(question: Question, models: readonly ChannelModel[]): Bounds | undefined {
  if (question.bound === undefined) return {};
  const { name, size, span } = question.bound;
  if (name === "buffers") return { buffers: size };
  const allLossy = models.every(({ system }) => system.channels.every(({ lossy }) => lossy));
  if (name !== "phases" || !allLossy || question.kind === "measure") return undefined;
  if (size === 0) throw new InputError("a run has at least one phase", span);
  return { phases: size };
}

function aboutOneSystem(
  question: Question,
  model: ChannelModel,
  within: Bounds,
): Claim | undefined {
  const { system } = model;
  if (question.kind === "never") {
    const variables = indexed(system.variables);
    const condition = conditionOf(question.condition, question.scope, variables, model);
    return { kind: "never", system, condition, within };
  }
  if (question.kind === "property" && question.name === "terminating")
    return { kind: "terminating", system, within };
  if (question.kind === "measure" && question.name === "configurations")
    return { kind: "configurations", system, within };
  return undefined;
}

function aboutWords(question: Question, within: Bounds, meter: Meter): Claim {
  const atoms = new Map<Model, Words>();
  const language = (behaviours: Behaviours): Combination<Words> =>
    mapAtoms(behaviours, (model) =>
      getOrCreate(atoms, model, (): Words => {
        const system = isChannelModel(model)
          ? model.system
          : asFiniteSystem(model.name, (model as RegisterModel).automaton(meter), question.span);
        return { kind: "words", system };
      }),
    );
  const subject = language(question.subject);
  if (question.kind === "accepts") {
    const word = question.word.map(({ name, values }) => letterOf(name, values.length));
    return { kind: "accepts", language: subject, word, within };
  }
  const other = "other" in question ? language(question.other) : FALSE;
  const alphabet = question.alphabet.map(({ name, parameters }) =>
    letterOf(name, parameters.length),
  );
  if (question.kind !== "equivalent")
    return { kind: "included", smaller: subject, larger: other, alphabet, within };
  const smaller = or([and([subject, not(other)]), and([other, not(subject)])]);
  return { kind: "included", smaller, larger: FALSE, alphabet, within };
}

function poseAsBounded(question: Question): PosedProblem | undefined {
  const { subject } = question;
  const models = ("other" in question ? [subject, question.other] : [subject]).flatMap((side) =>
    atomsOf(side),
  );
  const systems = models.filter(isChannelModel);
  const automata = models.filter((model): model is RegisterModel => model.kind === "registers");
  if (systems.length === 0 || systems.length + automata.length < models.length) return undefined;
  const within = boundsOf(question, systems);
  if (within === undefined) return undefined;
  if (question.kind === "never" || "name" in question) {
    const claim = isChannelModel(subject) ? aboutOneSystem(question, subject, within) : undefined;
    return claim && (() => problemOf(claim, systems));
  }
  const trusts = [...new Set(automata.flatMap(({ constructions }) => constructions))];
  // An automaton with data is refused before any check runs, unless that takes a construction.
  const early = trusts.length === 0 ? aboutWords(question, within, new Meter()) : undefined;
  return (meter) => problemOf(early ?? aboutWords(question, within, meter), systems, trusts);
}

export function pose(question: Question): PosedProblem | undefined {
  const problem = poseAsBounded(question);
  const within: PosedProblem["within"] = (bound) => poseAsBounded({ ...question, bound });
  return problem && Object.assign(problem, { within });
}
