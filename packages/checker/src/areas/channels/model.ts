import { type FiniteVariable, InputError, mapAtoms } from "@myriad/core";
import type { ChannelSystem, Condition } from "@myriad/counter-systems/channels/model";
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

export type Variables = Vocabulary["variables"];

export function isChannelModel(model: { readonly kind: string }): model is ChannelModel {
  return model.kind === "channels";
}

export function termsOver(variables: Variables, position?: Position): Terms {
  const onLiteral: Vocabulary["onLiteral"] = (_, { span }) => {
    throw new InputError("a model with channels has no data values", span);
  };
  return new Terms({ registers: new Map(), variables, ordered: false, onLiteral }, position);
}

export function indexed(variables: readonly FiniteVariable[]): Variables {
  return new Map(variables.map((variable, index) => [variable.name, { ...variable, index }]));
}

/** A condition over some variables, and over the locations of a model if one is given. */
export function conditionOf(
  expression: Expression,
  scope: Scope,
  variables: Variables,
  model?: { readonly system: Pick<ChannelSystem, "processes">; readonly qualified: boolean },
): Condition {
  const places = model?.system.processes.flatMap(({ name, locations }, process) =>
    locations.map((own, location) => ({
      name: model.qualified ? `${name}.${own}` : own,
      atom: { kind: "at" as const, process, location },
    })),
  );
  const terms = termsOver(variables, { locations: places?.map(({ name }) => name) });
  return mapAtoms(terms.condition(expression, scope), (atom): Condition => {
    if (atom.kind === "variables") return atom;
    if (atom.kind === "at") return places![atom.location].atom;
    throw new InputError("a model with channels has no data values", expression.span);
  });
}
