import {
  complement,
  fromLtl,
  fromPdl,
  fromTwoVariables,
  intersection,
  perValue,
  toCounters,
  toOneWay,
  union,
} from "@myriad/alternating-automata/constructions";
import { type AlternatingAutomaton, eventsOf } from "@myriad/alternating-automata/model";
import { and, asExhaustion, atomsOf, InputError, mapAtoms, Meter, not, or } from "@myriad/core";
import type { Formula } from "@myriad/logics";
import type { Pdl, PdlAtom } from "@myriad/logics/pdl";
import type { Area, Builtin, Call } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Behaviours, Model } from "../../problem.js";
import { onlyOperand } from "../common/checks.js";
import type { LtlModel } from "../ltl/formulas.js";
import { isPdlModel, type PdlModel } from "../pdl/index.js";
import { located } from "../registers/models.js";
import type { MsoModel } from "../symbolic/model.js";
import {
  alphabetOf,
  type AlternatingModel,
  alternatingOf,
  constructionsOf,
  type GainyModel,
  isAutomaton,
} from "./models.js";

/** A formula is built at once, since other formulas may use it. */
const SECONDS_FOR_A_FORMULA = 10;

const entity = (behaviours: Model): Entity => ({ kind: "behaviours", behaviours });

/** What all results of a construction have. */
type Head = Omit<AlternatingModel, "kind" | "automaton">;

function madeBy(
  construction: string,
  operand: Behaviours,
  { name }: Call,
  { events, props }: Context,
): Head {
  return {
    name,
    events,
    props: props.size > 0 ? [...props] : undefined,
    constructions: [...new Set([...atomsOf(operand).flatMap(constructionsOf), construction])],
  };
}

/** A combination of `ltl` formulas as one formula. */
export function formulaOf(part: Behaviours): Formula {
  if ("operands" in part) return { kind: part.kind, operands: part.operands.map(formulaOf) };
  if ("operand" in part) return { kind: "not", operand: formulaOf(part.operand) };
  const { definition, formula } = part as LtlModel;
  if (definition.parameters.length > 0)
    throw new InputError(`formula \`${part.name}\` has parameters`);
  return formula;
}

export const pdlOf = (whole: Behaviours): Pdl =>
  mapAtoms<Model, PdlAtom>(whole, (model) => (model as PdlModel).formula);

function automatonOf(
  part: Behaviours,
  context: Pick<Model, "events" | "props">,
  meter: Meter,
): AlternatingAutomaton {
  if ("operand" in part)
    return complement(automatonOf(part.operand, context, meter), {
      events: eventsOf(alphabetOf(context)),
      budget: meter,
    });
  if (!("operands" in part)) return alternatingOf(part, meter);
  return (part.kind === "or" ? union : intersection)(
    ...part.operands.map((one) => automatonOf(one, context, meter)),
  );
}

function alternating(
  head: Head,
  { span }: Call,
  build: (meter: Meter) => AlternatingAutomaton,
): Entity {
  let result: AlternatingAutomaton | undefined;
  const automaton = (meter: Meter): AlternatingAutomaton =>
    (result ??= located(span, () => build(meter)));
  return entity({ ...head, kind: "alternating", automaton } as AlternatingModel);
}

function requireAll(
  operand: Behaviours,
  fits: (model: Model) => boolean,
  what: string,
  { span }: Call,
): void {
  const stray = atomsOf(operand).find((model) => !fits(model));
  if (stray) throw new InputError(`this needs ${what}, and \`${stray.name}\` is none`, span);
}

const AN_AUTOMATON = "an alternating or register automaton";

function combined(construction: string, meaning: Behaviours, call: Call, context: Context): Entity {
  requireAll(meaning, isAutomaton, AN_AUTOMATON, call);
  const head = { ...madeBy(construction, meaning, call, context), meaning };
  return alternating(head, call, (meter) => automatonOf(meaning, head, meter));
}

function joining(construction: string, join: typeof and): Builtin {
  return (call, context, scope) => {
    if (call.operands.length < 2)
      throw new InputError("this takes two or more automata", call.span);
    const operands = call.operands.map((operand) => context.behaviours(operand, scope));
    return combined(construction, join(operands), call, context);
  };
}

function unary(apply: (operand: Behaviours, call: Call, context: Context) => Entity): Builtin {
  return (call, context, scope) =>
    apply(context.behaviours(onlyOperand(call), scope), call, context);
}

function pdl(head: Head, { span }: Call, build: (meter: Meter) => Pdl): Entity {
  try {
    const formula = located(span, () => build(new Meter({ seconds: SECONDS_FOR_A_FORMULA })));
    return entity({ ...head, kind: "pdl", formula } as PdlModel);
  } catch (error) {
    throw asExhaustion(error) ? new InputError("the result is too large", span) : error;
  }
}

export const CONSTRUCTIONS: Area["functions"] = {
  union: joining("union", or),
  intersection: joining("intersection", and),
  toAlternating: unary((operand, call, context) => {
    const head = madeBy("toAlternating", operand, call, context);
    const models = atomsOf(operand);
    if (models.every(({ kind }) => kind === "ltl"))
      return alternating(head, call, (meter) =>
        fromLtl(formulaOf(operand), alphabetOf(head), meter),
      );
    if (models.every(isPdlModel))
      return alternating(head, call, (meter) => fromPdl(pdlOf(operand), alphabetOf(head), meter));
    requireAll(operand, isAutomaton, "`ltl` formulas, `pdl` formulas or automata", call);
    return combined("toAlternating", operand, call, context);
  }),
  perValue: unary((operand, call, context) => {
    requireAll(operand, isAutomaton, "an automaton without memory", call);
    const head = madeBy("perValue", operand, call, context);
    return alternating(head, call, (meter) => perValue(automatonOf(operand, head, meter), meter));
  }),
  toCounters: unary((operand, call, context) => {
    requireAll(operand, isAutomaton, AN_AUTOMATON, call);
    const head = madeBy("toCounters", operand, call, context);
    const automaton: GainyModel["automaton"] = (meter, words) =>
      located(call.span, () => toCounters(automatonOf(operand, head, meter), words, meter));
    return entity({ ...head, kind: "gainy", automaton } as GainyModel);
  }),
  toOneWay: unary((operand, call, context) => {
    requireAll(operand, isPdlModel, "a `pdl` formula", call);
    return pdl(madeBy("toOneWay", operand, call, context), call, (meter) =>
      toOneWay(pdlOf(operand), meter),
    );
  }),
};

export const OVERLOADS: Area["overloads"] = {
  toPdl(call, context, scope) {
    const operand = context.behaviours(onlyOperand(call), scope);
    if (!atomsOf(operand).every(({ kind }) => kind === "mso")) return undefined;
    const sentence = mapAtoms(operand, (model) => (model as MsoModel).definition.body);
    return pdl(madeBy("toPdl", operand, call, context), call, (meter) =>
      fromTwoVariables(sentence, meter),
    );
  },
  complement(call, context, scope) {
    const operand = context.behaviours(onlyOperand(call), scope);
    const alternates = atomsOf(operand).some(({ kind }) => kind === "alternating");
    return alternates ? combined("complement", not(operand), call, context) : undefined;
  },
};
