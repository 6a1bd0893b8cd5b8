import { atomsOf, Meter, range } from "@myriad/core";
import { describeTransition } from "@myriad/register-automata/formats";
import {
  type Claim,
  type Condition,
  type Coverage,
  type Evidence,
  type RegisterAutomaton,
} from "@myriad/register-automata/model";
import type { Builtin } from "../../area.js";
import type { PosedProblem, Problem, Question } from "../../problem.js";
import { onlyOperand } from "../common/checks.js";
import {
  asOneModel,
  isRegisterBehaviours,
  languageOf,
  type RegisterBehaviours,
  type RegisterModel,
  withoutComplements,
} from "./models.js";
import { ROUTES } from "./routes.js";
import { conditionTerms } from "./terms.js";
import { traceOf } from "./trace.js";

export const PROPERTIES = ["deterministic", "inputComplete", "historyIndependent"] as const;

function missing(count: number, present: readonly number[]): number[] {
  const found = new Set(present);
  return range(count).filter((index) => !found.has(index));
}

const LISTS: Record<string, (automaton: RegisterAutomaton, coverage: Coverage) => string[]> = {
  reachableLocations: (automaton, { locations }) => locations.map((at) => automaton.locations[at]),
  unreachableLocations: (automaton, { locations }) =>
    missing(automaton.locations.length, locations).map((at) => automaton.locations[at]),
  fireableTransitions: (automaton, { transitions }) =>
    transitions.map((at) => describeTransition(automaton, at)),
  deadTransitions: (automaton, { transitions }) =>
    missing(automaton.transitions.length, transitions).map((at) =>
      describeTransition(automaton, at),
    ),
};

function measure(name: string): Builtin {
  return (call, context, scope) => {
    const subject = context.behaviours(onlyOperand(call), scope);
    const problem = context.pose({
      kind: "measure",
      name,
      subject,
      alphabet: context.events,
      span: call.span,
    });
    return { kind: "measure", problem };
  };
}

export const MEASURES = Object.fromEntries(Object.keys(LISTS).map((name) => [name, measure(name)]));

function problemOf(
  claim: Claim,
  models: readonly RegisterModel[],
  meter: Meter,
  list?: string,
): Problem<Claim> {
  const names = new Map(models.map((model) => [model.automaton(meter), model.name]));
  return {
    input: claim,
    routes: ROUTES,
    trusts: [...new Set(models.flatMap((model) => model.constructions))],
    certify: async (answer, budget) =>
      (await import("@myriad/certify")).certifyRegisterClaim(claim, answer, budget),
    trace: ({ evidence }) => traceOf(claim, evidence as Evidence | undefined, names),
    value: ({ evidence }) =>
      claim.kind === "coverage" ? LISTS[list!](claim.automaton, evidence as Coverage) : undefined,
  };
}

function conditionOn(
  model: RegisterModel,
  { condition, scope }: Question & { kind: "never" },
  meter: Meter,
): Condition {
  const automaton = model.labelled?.(meter).skeleton ?? model.automaton(meter);
  return conditionTerms(automaton, model.ordered).condition(condition, scope);
}

function aboutOneAutomaton(
  question: Question,
  subject: RegisterBehaviours,
): PosedProblem | undefined {
  const model = asOneModel(subject, { ...question, name: "M" });
  const posing = (
    claimOf: (automaton: RegisterAutomaton, meter: Meter) => Claim,
    list?: string,
  ): PosedProblem => {
    return (meter) => problemOf(claimOf(model.automaton(meter), meter), [model], meter, list);
  };
  if (question.kind === "never") {
    // A slip in the condition is reported before any check runs, unless that takes a construction.
    const early =
      model.constructions.length === 0 ? conditionOn(model, question, new Meter()) : undefined;
    return posing((automaton, meter) => ({
      kind: "never",
      automaton,
      condition: early ?? conditionOn(model, question, meter),
    }));
  }
  if (question.kind === "measure" && Object.hasOwn(LISTS, question.name)) {
    return posing((automaton) => ({ kind: "coverage", automaton }), question.name);
  }
  const kind = PROPERTIES.find(
    (property) => question.kind === "property" && question.name === property,
  );
  return kind && posing((automaton) => ({ kind, automaton }));
}

export function pose(question: Question): PosedProblem | undefined {
  const sides = "other" in question ? [question.subject, question.other] : [question.subject];
  if (!sides.every(isRegisterBehaviours) || question.kind === "acceptsLasso") return undefined;
  if (question.kind === "acceptsTree") return undefined;
  if (question.kind === "never" || "name" in question) return aboutOneAutomaton(question, sides[0]);
  return (meter) => {
    const { alphabet } = question;
    const plain = sides.map((side) => withoutComplements(side, alphabet, meter));
    const [left, right] = plain.map((side) => languageOf(side, meter));
    const claim = (): Claim => {
      switch (question.kind) {
        case "accepts":
          return { kind: "accepts", language: left, word: question.word };
        case "empty":
          return { kind: "empty", language: left, alphabet };
        case "included":
          return { kind: "included", smaller: left, larger: right, alphabet };
        case "equivalent":
          return { kind: "equivalent", left, right, alphabet };
      }
    };
    return problemOf(
      claim(),
      plain.flatMap((side) => atomsOf(side)),
      meter,
    );
  };
}
