import {
  type MinskyMachine,
  type Reduction,
  toFrequencyLtl,
  toHalfLtl,
  toMajorityMso,
  toMostFrequentLtl,
} from "@myriad/arithmetic/reductions";
import { InputError } from "@myriad/core";
import type { Builtin } from "../../area.js";
import type { Model } from "../../problem.js";
import { onlyOperand } from "../common/checks.js";
import { type CountingModel, isLtl } from "../ltl/formulas.js";
import { located } from "../registers/models.js";
import type { MsoModel } from "../symbolic/model.js";
import { minskyMachineOf } from "./machines.js";

interface ReducedModel extends CountingModel {
  readonly reduction: Reduction;
}

export function isReduced(model: Pick<Model, "kind">): model is ReducedModel {
  return "reduction" in model;
}

function reducing(reduce: (machine: MinskyMachine) => Reduction): Builtin {
  return (call, context, scope) => {
    const operand = onlyOperand(call);
    const machine = context.behaviours(operand, scope);
    const reduction = located(operand.span, () => reduce(minskyMachineOf(machine)));
    const { formula, alphabet } = reduction;
    const template = (): never => {
      throw new InputError(
        `\`${call.name}\` has an alphabet of its own, and is no part of other formulas`,
        call.span,
      );
    };
    const behaviours: ReducedModel = {
      kind: "counting",
      name: call.name,
      events: [],
      ...alphabet,
      formula,
      definition: { parameters: [], template, scope },
      reduction,
    };
    return { kind: "behaviours", behaviours };
  };
}

const encodeRun: Builtin = ({ operands, span }, context, scope) => {
  if (operands.length !== 2)
    throw new InputError(`this takes two arguments, not ${operands.length}`, span);
  const model = context.behaviours(operands[0], scope);
  if (!isReduced(model))
    throw new InputError(
      "this needs a result of `toFrequencyLtl`, `toHalfLtl` or `toMostFrequentLtl`",
      operands[0].span,
    );
  const { word } = context.expect("word", operands[1], scope);
  if ("loop" in word) throw new InputError("this needs a finite word", operands[1].span);
  const events = word.map(({ name }) => name);
  return { kind: "word", word: located(operands[1].span, () => model.reduction.encode(events)) };
};

const majority: Builtin = (call, context, scope) => {
  const operand = onlyOperand(call);
  const model = context.behaviours(operand, scope);
  if (!isLtl(model) || isReduced(model) || model.definition.parameters.length > 0)
    throw new InputError(
      "this needs an `ltl` formula of this file, without parameters",
      operand.span,
    );
  if (!context.props.has("wht") || !context.props.has("shdw"))
    throw new InputError(
      "this needs the propositions `wht` and `shdw`",
      call.span,
      "add them to `props`",
    );
  const body = located(operand.span, () => toMajorityMso(model.formula));
  const behaviours: MsoModel = {
    kind: "mso",
    name: call.name,
    events: context.events,
    props: [...context.props],
    definition: { name: call.name, parameters: [], body },
    view: () => ({ language: { kind: "formula", formula: body }, domain: context.values }),
  };
  return { kind: "behaviours", behaviours };
};

export const REDUCTIONS = {
  toFrequencyLtl: reducing(toFrequencyLtl),
  toHalfLtl: reducing(toHalfLtl),
  toMostFrequentLtl: reducing(toMostFrequentLtl),
  encodeRun,
  toMajorityMso: majority,
};
