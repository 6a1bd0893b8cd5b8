import { and, or } from "@myriad/core";
import {
  atLeast,
  type Claim,
  type Condition,
  type CoverabilitySet,
  type Evidence,
} from "@myriad/counter-systems/model";
import type { Builtin } from "../../area.js";
import type { PosedProblem, Question } from "../../problem.js";
import { onlyOperand } from "../common/checks.js";
import { LinearTerms } from "./linear.js";
import { type CounterModel, isCounterModel } from "./model.js";
import { ROUTES } from "./routes.js";
import { traceOf } from "./trace.js";

export const PROPERTIES = ["bounded", "terminating"] as const;

export const coverabilitySet: Builtin = (call, context, scope) => {
  const subject = context.behaviours(onlyOperand(call), scope);
  const question = {
    kind: "measure",
    name: "coverabilitySet",
    subject,
    alphabet: [],
    span: call.span,
  } as const;
  return { kind: "measure", problem: context.pose(question) };
};

/** A location or variable is settled for each control, which keeps `!location` monotone. */
function conditionOn(
  { net, target, automaton }: CounterModel,
  { condition, scope }: Question & { kind: "never" },
): Condition {
  const places = new Map(
    net.places.flatMap(({ name, isControl }, place) => (isControl ? [] : [[name, place] as const])),
  );
  const parts: Condition[] = [];
  for (const control of automaton?.controls ?? [undefined]) {
    const terms = new LinearTerms({ places, control, locations: automaton?.locations, target });
    const here = terms.condition(condition, scope);
    if (control === undefined || !terms.usedControl) return here;
    parts.push(and([atLeast([control.place, 1], 1), here]));
  }
  return or(parts);
}

function describeLimits(
  { net, automaton }: CounterModel,
  { unlimited, markings }: CoverabilitySet,
): string[] {
  const controls = new Set(automaton?.controls.map(({ place }) => place));
  return markings.flatMap((marking) => {
    const counts = [
      ...new Map([...marking, ...unlimited.map((place) => [place, "any"] as const)]),
    ].sort(([a], [b]) => a - b);
    const control = counts.find(([place]) => controls.has(place))?.[0];
    // The choice among several initial locations is no configuration.
    if (automaton !== undefined && control === undefined) return [];
    const tokens = counts
      .filter(([place]) => place !== control)
      .map(([place, count]) => `${net.places[place].name} = ${count}`);
    return control === undefined
      ? tokens.join(", ") || "0"
      : `${net.places[control].name}: ${tokens.join(", ")}`.trimEnd();
  });
}

function claimOf(question: Question, model: CounterModel): Claim | undefined {
  const { net } = model;
  if (question.kind === "never")
    return { kind: "never", net, condition: conditionOn(model, question) };
  if (question.kind === "measure")
    return question.name === "coverabilitySet" ? { kind: question.name, net } : undefined;
  const kind = PROPERTIES.find(
    (property) => question.kind === "property" && question.name === property,
  );
  return kind && { kind, net };
}

export function pose(question: Question): PosedProblem | undefined {
  const model = question.subject;
  if (!isCounterModel(model)) return undefined;
  const claim = claimOf(question, model);
  if (claim === undefined) return undefined;
  return () => ({
    input: claim,
    routes: ROUTES,
    trusts: [],
    certify: async (answer, budget) =>
      (await import("@myriad/certify")).certifyCounterClaim(claim, answer, budget),
    trace: ({ evidence }) => traceOf(claim, model.name, evidence as Evidence | undefined),
    value: ({ evidence }) =>
      claim.kind === "coverabilitySet"
        ? describeLimits(model, evidence as CoverabilitySet)
        : undefined,
  });
}
