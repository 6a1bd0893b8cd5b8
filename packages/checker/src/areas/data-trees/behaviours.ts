import type { TreeBehaviour, XmlBehaviour } from "@myriad/alternating-automata/trees";
import { InputError, type Span } from "@myriad/core";
import type { Model } from "../../problem.js";
import type { AlternatingModel } from "../alternation/models.js";
import { located } from "../registers/models.js";
import type { MsoModel } from "../symbolic/model.js";
import { formulaOf } from "./formulas.js";
import {
  type Built,
  type DtdModel,
  isFormula,
  type TreeMachineModel,
  type XPathModel,
} from "./models.js";

export type Builder = TreeMachineModel["build"];

export const xmlBehaviourOf = (model: Model): XmlBehaviour =>
  model.kind === "dtd"
    ? { kind: "dtd", dtd: (model as DtdModel).dtd }
    : { kind: "xpath", query: (model as XPathModel).query };

/** What a model that reads data trees is to the procedures, or `undefined` if it reads none. */
export function sortOf(model: Model): TreeBehaviour["kind"] | undefined {
  if (model.kind === "treeMachine") return (model as TreeMachineModel).sort;
  if (model.kind === "mso" || model.kind === "alternating") return model.kind;
  return isFormula(model) ? "formula" : undefined;
}

/** Faults of form are reported at once, and those that only a construction shows when it is built. */
export function builderOf(model: Model, span?: Span): Builder {
  const given =
    (behaviour: TreeBehaviour): Builder =>
    (): Built => ({ behaviour });
  if (isFormula(model)) return given({ kind: "formula", formula: formulaOf(model, span) });
  if (model.kind === "mso") {
    const { parameters, body } = (model as MsoModel).definition;
    if (parameters.length > 0)
      throw new InputError(`formula \`${model.name}\` has parameters`, span);
    return given({ kind: "mso", formula: body });
  }
  if (model.kind === "treeMachine") return (model as TreeMachineModel).build;
  if (model.kind !== "alternating")
    throw new InputError(`\`${model.name}\` reads no data trees`, span);
  return (_, meter) => ({
    behaviour: {
      kind: "alternating",
      automaton: located(span, () => (model as AlternatingModel).automaton(meter)),
    },
  });
}
