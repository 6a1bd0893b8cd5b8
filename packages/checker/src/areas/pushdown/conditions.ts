import { type Combination, InputError, type Meter, unknownName } from "@myriad/core";
import type { Formula } from "@myriad/logics";
import {
  asFormula,
  type Behaviour,
  type PushdownAutomaton,
  type StackAtom,
  type StackCondition,
  withIdleStack,
} from "@myriad/temporal/model";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import { type Expression, textOf } from "../../syntax/expressions.js";
import type { RegisterModel } from "../registers/models.js";
import { conditionTerms, type Terms } from "../registers/terms.js";
import { withoutLabels } from "../temporal/ctl.js";
import { type ModalDefinition, readModal } from "../temporal/modal.js";
import { type PushdownModel, StackNames } from "./automaton.js";
import { valuationsIn } from "./valuations.js";

export const RUN_MODALITIES = {
  prefixes: ["X", "WX", "F", "G", "Y", "O", "H"],
  infixes: ["U", "W", "R", "S"],
};

interface Stacked {
  readonly stack?: string;
  readonly automaton: PushdownAutomaton;
}

/** A model whose runs a formula can speak of. */
export function hostOf(
  model: Model,
): { readonly isCostly: boolean; automaton(meter: Meter): Stacked } | undefined {
  if (model.kind === "pushdown")
    return { isCostly: false, automaton: () => (model as PushdownModel).written };
  if (model.kind !== "registers") return undefined;
  const registers = model as RegisterModel;
  return {
    isCostly: registers.constructions.length > 0,
    automaton: (meter) => ({ automaton: withIdleStack(withoutLabels(registers, meter)) }),
  };
}

export function readCondition(
  expression: Expression,
  scope: Scope,
  { stack, automaton }: Stacked,
): StackCondition {
  const names = new StackNames(stack === undefined ? [] : [stack], automaton.symbols);
  const valuations = valuationsIn(scope);
  const foreignAtom = (atom: Expression, inner: Scope, terms: Terms): StackAtom | undefined => {
    const simple = names.atom(atom, inner, terms);
    if (simple !== undefined || (atom.kind !== "name" && atom.kind !== "call")) return simple;
    const [name, values] =
      atom.kind === "name" ? [inner.spell(atom), []] : [inner.spell(atom.callee), atom.operands];
    const declared = valuations.get(name);
    if (declared === undefined && atom.kind === "name") return undefined;
    if (declared === undefined) throw unknownName("valuation", name, valuations.keys(), atom.span);
    if (declared.stack !== stack)
      throw new InputError(
        `\`${name}\` reads the stack \`${declared.stack}\`, which this automaton does not have`,
        atom.span,
      );
    if (values.length !== declared.parameters)
      throw new InputError(
        `valuation \`${name}\` takes ${declared.parameters} value(s), not ${values.length}`,
        atom.span,
      );
    return {
      kind: "valuation",
      valuation: declared.valuation(),
      arguments: values.map((value) => terms.term(value, inner)),
    };
  };
  try {
    return conditionTerms(automaton.skeleton, false, foreignAtom).condition(expression, scope);
  } catch (error) {
    if (!(error instanceof InputError) || !error.message.includes("`data order`")) throw error;
    throw new InputError(
      `\`${textOf(expression.span)}\` orders values, and here they can only be compared for equality`,
      expression.span,
    );
  }
}

/** The formula, whose atoms are the keys that it adds to `conditions`. */
export function readRunFormula(
  definition: ModalDefinition,
  host: Stacked,
  conditions: Record<string, StackCondition>,
  values?: readonly Expression[],
): Formula {
  const wrap = (formula: Formula): Combination<Behaviour> => ({ kind: "formula", formula });
  const language = readModal<Behaviour>(
    definition,
    {
      operation({ operator, operands }, part) {
        if (operator === "empty" || operator === "peek") return undefined;
        const [left, right] = operands.map((operand) => asFormula(part(operand))!);
        return wrap(
          right === undefined
            ? { kind: operator as "X", operand: left }
            : { kind: operator as "U", left, right },
        );
      },
      condition(expression, scope) {
        const condition = readCondition(expression, scope, host);
        const name = JSON.stringify(condition);
        conditions[name] = condition;
        return wrap({ kind: "event", name });
      },
    },
    values,
  );
  return asFormula(language)!;
}
