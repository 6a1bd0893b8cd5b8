import { getOrCreate, InputError, mapAtoms, type Span } from "@myriad/core";
import type { Modality, Vocabulary } from "@myriad/logics";
import { type Definition, subformulas } from "@myriad/logics/mso";
import { causalOrder, type Expression as Words } from "@myriad/logics/nested";
import type { Alphabet, Atom, Condition, Language } from "@myriad/tree-automata/nested/model";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Behaviours, Model } from "../../problem.js";
import type { Expression } from "../../syntax/expressions.js";
import type { LtlModel } from "../ltl/formulas.js";
import type { MsoModel } from "../symbolic/model.js";

/** What the models of a file with nestings or threads have, but for plain `ltl` formulas. */
interface Mark {
  nestedAlphabet(): Alphabet;
}

/** An automaton, expression or construction. */
export interface NestedModel extends Model, Mark {
  readonly kind: "nested";
  readonly atom: Atom;
  /** For an automaton as it was written: a condition on its configurations. */
  conditionOf?(expression: Expression, scope: Scope): Condition;
}

/** An `ltl` formula with paths, threads or modalities. No area of plain LTL takes it for one of its own. */
export interface NestedLtlModel extends Omit<LtlModel, "kind">, Mark {
  readonly kind: "nested-ltl";
}

/** The result of `toMso`. */
export interface TranslatedModel extends Omit<MsoModel, "view">, Mark {
  /** Set if it has a star, whose automaton costs far less than that of the formula. */
  readonly expression?: Words<Language>;
}

/** Whether the file has a nesting, a thread or, so far, a modality. */
export function isNesting(context: Context): boolean {
  const { nestings, threads } = context.signature;
  return nestings.length + threads.length + modalitiesIn(context).size > 0;
}

export function alphabetOf({ signature, events, props }: Context): Alphabet {
  if (props.size > 0) return { ...signature, props: [...props] };
  return {
    ...signature,
    events: events.map(({ name, parameters }) => ({ name, arity: parameters.length })),
  };
}

const modalities = new WeakMap<Context, Map<string, Modality>>();

export function modalitiesIn(context: Context): Map<string, Modality> {
  return getOrCreate(modalities, context, () => new Map());
}

export function nestedVocabulary(context: Context): Vocabulary<Scope>["nested"] {
  const { signature } = context;
  return isNesting(context)
    ? { signature, modality: (name) => modalitiesIn(context).get(name) }
    : undefined;
}

const orders = new WeakMap<Context, Definition>();
const causalOrders = new WeakSet<Definition>();

/** The meaning of `before`, unless there are no threads or it is an event. */
export function causalOrderIn(context: Context): Definition | undefined {
  const { signature, props } = context;
  if (
    signature.threads.length === 0 ||
    props.has("before") ||
    context.eventsNamed("before").length > 0
  )
    return undefined;
  const order = getOrCreate(orders, context, () => causalOrder(signature.threads));
  for (const part of subformulas(order.body))
    if (part.kind === "call") causalOrders.add(part.definition);
  return (causalOrders.add(order), order);
}

export const isCausalOrder = (definition: Definition): boolean => causalOrders.has(definition);

export const nestedMark = (context: Context): Mark => ({
  nestedAlphabet: () => alphabetOf(context),
});

export function modelOf(name: string, atom: Atom, context: Context): NestedModel {
  const { events, props } = context;
  return {
    kind: "nested",
    name,
    events,
    props: props.size > 0 ? [...props] : undefined,
    atom,
    ...nestedMark(context),
  };
}

export const entityOf = (behaviours: Model): Entity => ({ kind: "behaviours", behaviours });

export const isOwn = (model: Model): model is Model & Mark => "nestedAlphabet" in model;
export const isReadable = (model: Model): boolean =>
  ["nested", "nested-ltl", "ltl", "mso"].includes(model.kind);

const atoms = new WeakMap<Model, Atom>();

/** The same model always gives the same atom. @throws InputError */
export function atomOf(model: Model, span?: Span): Atom {
  if (!isReadable(model))
    throw new InputError(
      `\`${model.name}\` has no meaning on nested words`,
      span,
      "those take formulas, expressions, and automata whose only memory is variables and the stacks of nestings",
    );
  if (model.kind === "nested") return (model as NestedModel).atom;
  if ((model as LtlModel).definition.parameters.length > 0)
    throw new InputError(`formula \`${model.name}\` has parameters`, span);
  return getOrCreate(atoms, model, (): Atom =>
    model.kind === "mso"
      ? {
          kind: "mso",
          formula: (model as MsoModel).definition.body,
          expression: (model as TranslatedModel).expression,
        }
      : { kind: "ltl", formula: (model as LtlModel).formula },
  );
}

export function languageOf(behaviours: Behaviours, span?: Span): Language {
  return mapAtoms(behaviours, (model): Language => atomOf(model, span));
}
