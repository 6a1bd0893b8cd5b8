import { intersection, toAutomaton, union } from "@myriad/arithmetic/semilinear/constructions";
import type { Acceptor, Automaton, Formula } from "@myriad/arithmetic/semilinear/model";
import { atomsOf, InputError, mapAtoms, type Meter, type Span } from "@myriad/core";
import type { Overload } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Behaviours, Model } from "../../problem.js";
import { onlyOperand } from "../common/checks.js";
import { located } from "../registers/models.js";
import { domainOf } from "./arithmetic.js";
import { automatonOf } from "./automaton.js";
import { formulaOf } from "./formulas.js";
import { isNumeric, type NumericModel } from "./model.js";

export const isFormula = (model: Model): boolean => isNumeric(model) && "formula" in model.numeric;

export function constructionsOf(behaviours: Behaviours): string[] {
  return atomsOf(behaviours).flatMap((model) =>
    isNumeric(model) && "constructions" in model.numeric ? model.numeric.constructions : [],
  );
}

function closedFormula({ name, numeric }: NumericModel, span?: Span): Formula {
  if (!("formula" in numeric)) throw new InputError(`\`${name}\` is not a formula`, span);
  if (numeric.formula.parameters.length > 0)
    throw new InputError(`\`${name}\` has parameters`, span, "give them values in another formula");
  return formulaOf(numeric.formula, numeric.context);
}

/** Reads a model at once, so that its faults show early, and leaves only constructions for later. */
export function acceptorOf(model: Model, span?: Span): (meter: Meter) => Acceptor {
  if (!isNumeric(model))
    throw new InputError(
      `\`${model.name}\` cannot be used with counts`,
      span,
      "these need `data naturals` or `data integers`, and `ltl` formulas or automata",
    );
  const { numeric } = model;
  if ("build" in numeric)
    return (meter) => ({ kind: "automaton", automaton: numeric.build(meter) });
  const acceptor: Acceptor =
    "block" in numeric
      ? { kind: "automaton", automaton: automatonOf(numeric.block, numeric.context) }
      : { kind: "formula", formula: closedFormula(model, span) };
  return () => acceptor;
}

function constructed(
  name: string,
  context: Context,
  numeric: { constructions: string[]; source?: Formula; build(meter: Meter): Automaton },
): Entity {
  let automaton: Automaton | undefined;
  const behaviours: NumericModel = {
    kind: "semilinear",
    name,
    events: context.events,
    numeric: { ...numeric, context, build: (meter) => (automaton ??= numeric.build(meter)) },
  };
  return { kind: "behaviours", behaviours };
}

export const eventNames = ({ events }: Context): string[] => events.map(({ name }) => name);

export const automaton: Overload = (call, context, scope) => {
  const operand = onlyOperand(call);
  const behaviours = context.behaviours(operand, scope);
  const models = atomsOf(behaviours);
  if (models.length === 0 || !models.every(isFormula) || models.every((model) => "view" in model))
    return undefined;
  const source = mapAtoms(behaviours, (model) =>
    closedFormula(model as NumericModel, operand.span),
  ) as Formula;
  return constructed(call.name, context, {
    constructions: ["automaton"],
    source,
    build: (meter) => located(operand.span, () => toAutomaton(source, eventNames(context), meter)),
  });
};

function binary(
  name: string,
  join: (left: Automaton, right: Automaton, meter: Meter) => Automaton,
): Overload {
  return (call, context, scope) => {
    if (domainOf(context) === undefined) return undefined;
    if (call.operands.length !== 2)
      throw new InputError(`this takes two arguments, not ${call.operands.length}`, call.span);
    const models = call.operands.map((operand) => {
      const behaviours = context.behaviours(operand, scope);
      if ("name" in behaviours && !isFormula(behaviours)) return behaviours;
      throw new InputError(
        "this needs one automaton",
        operand.span,
        "`automaton(f)` translates a formula",
      );
    });
    const [left, right] = models.map((model, at) => {
      const read = acceptorOf(model, call.operands[at].span);
      return (meter: Meter) => (read(meter) as Acceptor & { kind: "automaton" }).automaton;
    });
    return constructed(call.name, context, {
      constructions: [...models.flatMap(constructionsOf), name],
      build: (meter) => join(left(meter), right(meter), meter),
    });
  };
}

export const CLOSURES = {
  union: binary("union", union),
  intersection: binary("intersection", intersection),
};
