import type { Automaton, Formula } from "@myriad/arithmetic/semilinear/model";
import type { Meter } from "@myriad/core";
import type { AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import type { Expression } from "../../syntax/expressions.js";

export interface FormulaText {
  readonly parameters: readonly string[];
  readonly body: Expression;
  readonly scope: Scope;
}

/** What a model of any kind keeps in a file with whole numbers, so that it can be read here too. */
type Numeric = { readonly context: Context } & (
  | { readonly formula: FormulaText }
  | { readonly block: AutomatonText }
  | {
      /** The name of the construction, and of those that it is made from. */
      readonly constructions: readonly string[];
      build(meter: Meter): Automaton;
      /** A formula with the same words, whose negation can still be decided. */
      readonly source?: Formula;
    }
);

export interface NumericModel extends Model {
  readonly numeric: Numeric;
}

export const isNumeric = (model: Pick<Model, "kind">): model is NumericModel => "numeric" in model;
