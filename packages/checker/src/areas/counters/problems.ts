import type { Answer as CounterAnswer } from "@myriad/counter-systems";
import { and, InputError, or } from "@myriad/core";
import {
  asWorkflow,
  atLeast,
  type Claim,
  type Condition,
  type CoverabilitySet,
  type Evidence,
  type Net,
  toCount,
  vectorOf,
} from "@myriad/counter-systems/model";
import type { Builtin } from "../../area.js";
import type { Answer, PosedProblem, Question, Value } from "../../problem.js";
import { asNumber, onlyOperand } from "../common/checks.js";
import { located } from "../registers/models.js";
import { LinearTerms } from "./linear.js";
import { type CounterModel, isCounterModel, labelled } from "./model.js";
import { ROUTES } from "./routes.js";
import { type Found, traceOf } from "./trace.js";

/** These speak of transitions or places, which an automaton does not have as such. */
const NET_PROPERTIES = ["oneSafe", "quasiLive", "live", "sound"] as const;

export const PROPERTIES = ["bounded", "terminating", "deadlockFree", ...NET_PROPERTIES] as const;

export const maximum: Builtin = ({ operands, span }, context, scope) => {
  const model = operands.length === 2 ? context.behaviours(operands[0], scope) : undefined;
  if (model === undefined || !isCounterModel(model))
    throw new InputError("this takes a net or counter automaton, and a sum of its places", span);
  const { terms, constant } = new LinearTerms({ places: placesOf(model) }).sum(operands[1], scope);
  const sum = vectorOf(terms);
  if (constant !== 0n || sum.some((entry) => entry < 0))
    throw new InputError("expected a sum of places with positive factors", operands[1].span);
  return {
    kind: "measure",
    problem: posed(model, { kind: "maximum", net: model.net, sum }),
    count: asNumber,
  };
};

/** A place goes by its name, and by its label if that is no other's name or label. */
function placesOf(model: CounterModel): Map<string, number> {
  const named = ({ places }: Net): [string, number][] =>
    places.flatMap(({ name, isControl }, place) => (isControl ? [] : [[name, place]]));
  return new Map([...named(labelled(model)), ...named(model.net)]);
}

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
  model: CounterModel,
  { condition, scope }: Question & { kind: "never" },
): Condition {
  const { target, automaton } = model;
  const places = placesOf(model);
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
    return question.name === "coverabilitySet" || question.name === "configurations"
      ? { kind: question.name, net }
      : undefined;
  const kind = PROPERTIES.find(
    (property) => question.kind === "property" && question.name === property,
  );
  if (model.acceptor && NET_PROPERTIES.some((property) => property === kind))
    throw new InputError(
      `\`${kind}\` is a property of nets, and \`${model.name}\` is an automaton`,
      question.span,
    );
  if (kind === "sound") located(question.span, () => asWorkflow(labelled(model)));
  return kind && { kind, net };
}

function valueOf(model: CounterModel, claim: Claim, found: Found | undefined): Value | undefined {
  if (found?.kind === "coverabilitySet" && claim.kind === found.kind)
    return describeLimits(model, found);
  if (found?.kind !== "count" && found?.kind !== "maximum") return undefined;
  if (!/^\d+$/.test(found.value)) return found.value;
  // The choice among several initial locations is no configuration.
  const { automaton, net } = model;
  const extra =
    claim.kind === "configurations" && automaton
      ? net.places.filter(({ isControl }) => isControl).length - automaton.controls.length
      : 0;
  const starts = net.places.reduce(
    (all, { least, most, fault }) =>
      all * (BigInt(most ?? least) - (fault ? 0n : BigInt(least)) + 1n),
    BigInt(extra),
  );
  const value = toCount(BigInt(found.value) - starts);
  return typeof value === "number" ? value : `${value}`;
}

export function posed(model: CounterModel, claim: Claim): PosedProblem {
  const foundIn = (answer: Answer): Found | undefined =>
    (answer.evidence as Evidence | undefined) ?? (answer as CounterAnswer).outline;
  return () => ({
    input: claim,
    routes: ROUTES,
    trusts: model.construction ? [model.construction] : [],
    certify: async (answer, budget) =>
      (await import("@myriad/certify")).certifyCounterClaim(claim, answer, budget),
    trace: (answer) => traceOf({ ...claim, net: labelled(model) }, model.name, foundIn(answer)),
    value: (answer) => valueOf(model, claim, foundIn(answer)),
  });
}

export function pose(question: Question): PosedProblem | undefined {
  const model = question.subject;
  if (!isCounterModel(model)) return undefined;
  const claim = claimOf(question, model);
  return claim && posed(model, claim);
}
