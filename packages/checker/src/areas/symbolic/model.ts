import { atomsOf, InputError, mapAtoms, type Span } from "@myriad/core";
import type { Definition, Predicate } from "@myriad/logics/mso";
import {
  allAtoms,
  type Alphabet,
  type Language,
  type ValueDomain,
} from "@myriad/tree-automata/model";
import type { Scope } from "../../elaboration/scope.js";
import type { Behaviours, EventDeclaration, Model } from "../../problem.js";
import type { Expression } from "../../syntax/expressions.js";

/** What a model is to the procedures for automata without memory. */
export interface View {
  readonly language: Language<Predicate>;
  readonly domain: ValueDomain;
  /** For an automaton as it was written: its locations that meet a condition. */
  meeting?(condition: Expression, scope: Scope): number[];
}

/** A model of any kind may have a view. It is built only when a claim needs it. */
export interface Viewable extends Model {
  view(span?: Span): View;
}

export interface MsoModel extends Viewable {
  readonly kind: "mso";
  readonly definition: Definition;
}

export function isViewable(behaviours: Behaviours): boolean {
  return atomsOf(behaviours).every((model) => "view" in model);
}

/** Whether some model in a combination belongs to no other area. */
export function isOwn(behaviours: Behaviours): boolean {
  return atomsOf(behaviours).some(({ kind }) => kind === "symbolic" || kind === "mso");
}

export function viewOf(behaviours: Behaviours, span?: Span): View {
  const views = new Map(
    atomsOf(behaviours).map((model) => [model, (model as Viewable).view(span)]),
  );
  const [{ domain } = { domain: { kind: "equality" } as const }, ...others] = views.values();
  if (others.some((other) => JSON.stringify(other.domain) !== JSON.stringify(domain))) {
    throw new InputError("these models have different data domains", span);
  }
  return (
    views.get(behaviours as Model) ?? {
      domain,
      language: mapAtoms(behaviours, (model) => views.get(model)!.language),
    }
  );
}

export function alphabetOf(
  language: Language<Predicate>,
  events: readonly EventDeclaration[],
  props?: readonly string[],
  span?: Span,
): Alphabet {
  const readers = [...allAtoms(language)].filter(
    ({ kind }) => kind === "automaton" || kind === "formula",
  );
  const onTapes = readers.filter((atom) => atom.kind === "automaton" && atom.automaton.tapes);
  if (onTapes.length > 0) {
    if (onTapes.length === readers.length) return { kind: "tapes" };
    throw new InputError("a model with `tapes` cannot be combined with one without", span);
  }
  if (props !== undefined) return { kind: "props", props };
  const distinct = new Map(
    events.map(({ name, parameters }) => [
      `${parameters.length} ${name}`,
      { name, arity: parameters.length },
    ]),
  );
  return { kind: "events", events: [...distinct.values()] };
}
