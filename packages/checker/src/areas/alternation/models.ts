import {
  type AlternatingAutomaton,
  fromRegisterAutomaton,
  type GainyAutomaton,
} from "@myriad/alternating-automata/model";
import { InputError, type Meter } from "@myriad/core";
import { summarize } from "@myriad/register-automata/model";
import type { Alphabet } from "@myriad/temporal/model";
import type { Behaviours, Model } from "../../problem.js";
import type { RegisterModel } from "../registers/models.js";

export type Words = "finite" | "infinite";

export interface AlternatingModel extends Model {
  readonly kind: "alternating";
  readonly constructions: readonly string[];
  /** For a Boolean operation, the combination with the same words, which needs no trust. */
  readonly meaning?: Behaviours;
  automaton(meter: Meter): AlternatingAutomaton;
}

export interface GainyModel extends Model {
  readonly kind: "gainy";
  readonly constructions: readonly string[];
  automaton(meter: Meter, words: Words): GainyAutomaton;
}

export const alphabetOf = ({ events, props }: Pick<Model, "events" | "props">): Alphabet =>
  props === undefined ? { events } : { props };

export const constructionsOf = (model: Model): readonly string[] =>
  (model as Partial<AlternatingModel>).constructions ?? [];

export const isAutomaton = ({ kind }: Model): boolean =>
  kind === "alternating" || kind === "registers";

/** A model that `isAutomaton`, as an alternating automaton. */
export function alternatingOf(model: Model, meter: Meter): AlternatingAutomaton {
  if (model.kind === "alternating") return (model as AlternatingModel).automaton(meter);
  const automaton = (model as RegisterModel).automaton(meter);
  if (summarize(automaton).usesHistory)
    throw new InputError(
      `\`${model.name}\` has \`fresh\` values, and an alternating automaton cannot`,
    );
  return fromRegisterAutomaton(automaton, meter);
}
