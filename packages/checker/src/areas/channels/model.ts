import { atomsOf, type Combination, type FiniteVariable, InputError, mapAtoms } from "@myriad/core";
import type { DataLabels } from "@myriad/counter-systems/channels";
import type { ChannelSystem, Condition } from "@myriad/counter-systems/channels/model";
import type { ConditionAtom } from "@myriad/register-automata/model";
import type { DataSystem, Target } from "@myriad/underapproximation/data-channels/model";
import type { MessageSystem } from "@myriad/underapproximation/messages/model";
import type { System } from "@myriad/underapproximation/model";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import type { Expression } from "../../syntax/expressions.js";
import { type Position, Terms, type Vocabulary } from "../registers/terms.js";

export interface ChannelModel extends Model {
  readonly kind: "channels";
  readonly system: ChannelSystem;
  /** Whether claims write `process.location`, as they do for all but an `automaton`. */
  readonly qualified: boolean;
  /** Set for a `system` without lossy queues, whose behaviours are also graphs. */
  readonly concurrent?: System;
  /** Set for every `system`, whose runs also have charts. */
  readonly passing?: MessageSystem;
}

/** A `system` with a stack or a bag. */
export interface SystemModel extends Model {
  readonly kind: "system";
  readonly concurrent: System;
}

/** A `system` or `automaton` with queues and registers. */
export interface DataModel extends Model {
  readonly kind: "dataChannels";
  readonly data: DataSystem;
  readonly arrange: DataLabels["arrange"];
  readonly qualified: boolean;
}

export type Variables = Vocabulary["variables"];

export function isChannelModel(model: { readonly kind: string }): model is ChannelModel {
  return model.kind === "channels";
}

/** @param registers Absent if the model has no data values. */
export function termsOver(
  variables: Variables,
  position?: Position,
  registers?: Vocabulary["registers"],
): Terms {
  const onLiteral: Vocabulary["onLiteral"] = (_, { span }) => {
    if (registers === undefined)
      throw new InputError("a model with channels and no registers has no data values", span);
  };
  return new Terms(
    { registers: registers ?? new Map(), variables, ordered: true, onLiteral },
    position,
  );
}

/** A condition, whose comparisons of data values must be equalities. */
export function equalitiesIn(
  terms: Terms,
  expression: Expression,
  scope: Scope,
): Combination<ConditionAtom> {
  const condition = terms.condition(expression, scope);
  if (atomsOf(condition).every(({ kind }) => kind !== "less")) return condition;
  throw new InputError(
    "beside channels, data values can only be compared for equality",
    expression.span,
  );
}

export function indexed(variables: readonly FiniteVariable[]): Variables {
  return new Map(variables.map((variable, index) => [variable.name, { ...variable, index }]));
}

interface Located {
  readonly system: Pick<ChannelSystem, "processes">;
  readonly qualified: boolean;
}

/** A condition over some variables, and over the locations of a model if one is given. */
export function conditionOf(
  expression: Expression,
  scope: Scope,
  variables: Variables,
  model?: Located,
): Condition {
  return conditionWithData(expression, scope, variables, model) as Condition;
}

export function conditionWithData(
  expression: Expression,
  scope: Scope,
  variables: Variables,
  model?: Located,
  registers?: Vocabulary["registers"],
): Target {
  const places = model?.system.processes.flatMap(({ name, locations }, process) =>
    locations.map((own, location) => ({
      name: model.qualified ? `${name}.${own}` : own,
      atom: { kind: "at" as const, process, location },
    })),
  );
  const terms = termsOver(variables, { locations: places?.map(({ name }) => name) }, registers);
  return mapAtoms(equalitiesIn(terms, expression, scope), (atom): Target =>
    atom.kind === "at" ? places![atom.location].atom : atom,
  );
}
