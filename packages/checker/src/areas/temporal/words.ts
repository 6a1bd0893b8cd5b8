import {
  and,
  atomsOf,
  getOrCreate,
  InputError,
  mapAtoms,
  type Meter,
  not,
  or,
  TRUE,
} from "@myriad/core";
import { propositionsOf } from "@myriad/data-words";
import { subformulas } from "@myriad/logics";
import { type Label, POSITIONS } from "@myriad/register-automata/model";
import {
  type Behaviour,
  conjunctiveEquation,
  type Language,
  type Machine,
  type WordClaim,
  type WordClaimEvidence,
} from "@myriad/temporal/model";
import type { Behaviours, Model, PosedProblem, Question } from "../../problem.js";
import { isLtl } from "../ltl/formulas.js";
import type { RegisterModel } from "../registers/models.js";
import type { MuModel } from "./equations.js";
import type { RunsModel } from "./ltl.js";
import { inspection, problemOf } from "./routes.js";
import { wordTrace } from "./trace.js";

export const WORD_MODELS = ["registers", "ltl", "mu", "runs"];

export function machineOf(model: RegisterModel, meter: Meter): Machine {
  const { props } = model;
  const labelled = model.labelled?.(meter);
  if (labelled !== undefined)
    return { kind: "automaton", automaton: labelled.skeleton, labels: labelled.labels };
  const automaton = model.automaton(meter);
  if (props === undefined) return { kind: "automaton", automaton };
  // A construction has an event for each letter.
  const labels = automaton.transitions.map(({ event }): Label => {
    if (event === null) return TRUE;
    const present = propositionsOf(automaton.events[event].name)!;
    return and(
      props.map((name): Label =>
        present.includes(name) ? { kind: "proposition", name } : not({ kind: "proposition", name }),
      ),
    );
  });
  const transitions = automaton.transitions.map((step) => ({
    ...step,
    event: step.event === null ? null : automaton.events[step.event].parameters.length,
  }));
  return { kind: "automaton", automaton: { ...automaton, events: POSITIONS, transitions }, labels };
}

function behaviourOf(model: Model, meter: Meter): Behaviour {
  if (isLtl(model)) return { kind: "formula", formula: model.formula };
  return model.kind === "mu"
    ? { kind: "equations", equations: (model as MuModel).equations(meter) }
    : machineOf(model as RegisterModel, meter);
}

export function refuseUnusable(model: Model, { span }: Question, isInfinite: boolean): void {
  const refuse = (fault: string, hint?: string): never => {
    throw new InputError(`\`${model.name}\` ${fault}`, span, hint);
  };
  if (model.kind === "runs")
    refuse(
      `speaks of configurations, not of words (${(model as RunsModel).complaint.message})`,
      "end the claim with `on infinite runs`",
    );
  if (isLtl(model)) {
    const { definition, formula } = model;
    if (definition.parameters.length > 0)
      throw new InputError(`formula \`${model.name}\` has parameters`, span);
    if (subformulas(formula).some((part) => "bound" in part && part.bound))
      refuse("has a time bound, and only a log has times", "use `watch`");
  }
  if (isInfinite && (model as RegisterModel).constructions?.includes("complement"))
    refuse("is a complement on finite words", "on infinite words, write `!`");
}

function disjunctivity(system: MuModel): PosedProblem {
  return (meter) => {
    const culprit = conjunctiveEquation(system.equations(meter));
    return inspection(
      culprit &&
        `The equation of \`${culprit.name}\` is no disjunction of variables, tests and steps.`,
    );
  };
}

/** A claim about words, with the name of each behaviour and the constructions behind them. */
export interface PosedWords {
  readonly claim: WordClaim;
  readonly names: ReadonlyMap<Behaviour, string>;
  readonly constructions: readonly string[];
}

/** `undefined` unless the question is about words, and about models of these kinds. */
export function wordClaimOf(
  question: Question,
  kinds: readonly string[],
): ((meter: Meter) => PosedWords) | undefined {
  const { subject, on = "finite words", props } = question;
  if (question.kind === "never" || "name" in question || !on.endsWith("words")) return undefined;
  const models = [
    ...new Set([subject, ...("other" in question ? [question.other] : [])].flatMap(atomsOf)),
  ];
  if (!models.every(({ kind }) => kinds.includes(kind))) return undefined;
  for (const model of models) refuseUnusable(model, question, on === "infinite words");
  const alphabet = props === undefined ? { events: question.alphabet } : { props };
  return (meter) => {
    const behaviours = new Map<Model, Behaviour>();
    const languageOf = (side: Behaviours): Language =>
      mapAtoms<Model, Behaviour>(side, (model) =>
        getOrCreate(behaviours, model, () => behaviourOf(model, meter)),
      );
    let language = languageOf(subject);
    if ("other" in question) {
      const other = languageOf(question.other);
      const surplus = and([language, not(other)]);
      language =
        question.kind === "included" ? surplus : or([surplus, and([other, not(language)])]);
    }
    const claim: WordClaim =
      "word" in question
        ? { kind: "accepts", language, alphabet, word: question.word }
        : {
            kind: "empty",
            language,
            alphabet,
            words: on === "finite words" ? "finite" : "infinite",
          };
    const names = new Map([...behaviours].map(([model, behaviour]) => [behaviour, model.name]));
    const constructions = models.flatMap(
      (model) => (model as Partial<MuModel>).constructions ?? [],
    );
    return { claim, names, constructions };
  };
}

export function poseWords(question: Question): PosedProblem | undefined {
  const { subject } = question;
  if (question.kind === "property" && question.name === "disjunctive" && subject.kind === "mu")
    return disjunctivity(subject as MuModel);
  const pose = wordClaimOf(question, WORD_MODELS);
  if (pose === undefined) return undefined;
  return (meter) => {
    const { claim, names, constructions } = pose(meter);
    return {
      ...problemOf(claim, constructions),
      trace: ({ evidence }) => wordTrace(claim, names, evidence as WordClaimEvidence | undefined),
    };
  };
}
