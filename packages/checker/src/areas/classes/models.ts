import {
  atomsOf,
  getOrCreate,
  InputError,
  mapAtoms,
  type Meter,
  range,
  type Span,
} from "@myriad/core";
import {
  acceptorsIn,
  automataIn,
  type ClassAutomaton,
  fromRegisterAutomaton,
  type Language,
  type Letter,
  seesRanks,
  wordsOf,
} from "@myriad/data-automata/model";
import { letter } from "@myriad/data-words";
import { subformulas } from "@myriad/logics/mso";
import type { AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Behaviours, Model } from "../../problem.js";
import type { AlternatingModel } from "../alternation/models.js";
import { textOfModel } from "../common/definitions.js";
import { type RegisterModel, requireFewProps } from "../registers/models.js";
import type { MsoModel, Viewable } from "../symbolic/model.js";
import { ClassBuilder, DECLARATIONS } from "./automaton.js";

export type Constructions = typeof import("@myriad/data-automata/constructions");

export interface Tools {
  readonly meter: Meter;
  /** A monitor has to do without them. */
  readonly constructions?: Constructions;
}

/** What a model is to this area. */
export interface ClassView {
  /** Its words. For a construction that keeps them, they are those of its operand, which needs no trust. */
  meaning(tools: Tools): Language;
  /** The model itself, where that is more than its meaning. */
  form?(tools: Required<Tools>): Language;
  /** The constructions that its meaning relies on, and the one that makes its form. */
  readonly trusts: readonly string[];
  readonly construction?: string;
  /** Whether a formula or the order of values has gone into it. */
  readonly isLogical?: boolean;
  /** For an automaton as it was written. */
  readonly builder?: ClassBuilder;
}

/** A model of another kind may have a view too. */
export interface ClassModel extends Model {
  readonly classes: ClassView;
}

export const headOf = (name: string, { events, props }: Context): Omit<Model, "kind"> => ({
  name,
  events,
  props: props.size > 0 ? [...props] : undefined,
});

const viewOfText = (builder: ClassBuilder): ClassView => {
  const language = wordsOf(builder.automaton);
  const isLogical = seesRanks(builder.automaton);
  return { meaning: () => language, trusts: [], isLogical, builder };
};

export function classModel(
  text: AutomatonText,
  context: Context,
  mode?: ClassAutomaton["mode"],
): ClassModel {
  return {
    kind: "classes",
    ...headOf(text.name, context),
    classes: viewOfText(new ClassBuilder(text, context, mode)),
  };
}

function foreignView(model: Model): ClassView | undefined {
  const { meaning, constructions = [] } = model as Partial<AlternatingModel>;
  if (model.kind === "alternating")
    return meaning && isReadable(meaning)
      ? { meaning: (tools) => languageOf(meaning, tools), trusts: trustsOf(meaning) }
      : undefined;
  if (model.kind === "mso" || (model.kind === "ltl" && "view" in model)) {
    const formula = (): Language => {
      const { language } = (model as Viewable).view();
      return language as Language & { kind: "formula" };
    };
    return { meaning: formula, trusts: constructions };
  }
  if (model.kind !== "registers" && model.kind !== "counters") return undefined;
  // Only its text shows that `on _` also takes the names that a transducer emits.
  const { text, context } = textOfModel(model) ?? {};
  if (
    text?.items.every(
      ([item]) => item.kind !== "declaration" || DECLARATIONS.includes(item.keyword),
    )
  ) {
    let view: ClassView | undefined;
    return {
      meaning: (tools) => (view ??= viewOfText(new ClassBuilder(text, context!))).meaning(tools),
      trusts: [],
    };
  }
  if (model.kind === "counters") return undefined;
  let language: Language | undefined;
  return {
    meaning: ({ meter }) =>
      (language ??= wordsOf(fromRegisterAutomaton((model as RegisterModel).automaton(meter)))),
    trusts: constructions,
  };
}

const views = new WeakMap<Model, { view?: ClassView }>();

export const viewOf = (model: Model): ClassView | undefined =>
  (model as Partial<ClassModel>).classes ??
  getOrCreate(views, model, () => ({ view: foreignView(model) })).view;

export const isReadable = (behaviours: Behaviours): boolean => atomsOf(behaviours).every(viewOf);

/** The models of a combination, and those that its Boolean operations on alternating automata stand for. */
export const modelsIn = (behaviours: Behaviours): Model[] =>
  atomsOf(behaviours).flatMap((model) => {
    const { meaning } = model as Partial<AlternatingModel>;
    return model.kind === "alternating" && meaning ? modelsIn(meaning) : [model];
  });

export const isFormula = ({ kind }: Model): boolean => kind === "mso" || kind === "ltl";

export const isLogical = (behaviours: Behaviours): boolean =>
  modelsIn(behaviours).some((model) => isFormula(model) || viewOf(model)!.isLogical);

export const languageOf = (behaviours: Behaviours, tools: Tools): Language =>
  mapAtoms(behaviours, (model) => viewOf(model)!.meaning(tools));

export const formOf = (behaviours: Behaviours, tools: Required<Tools>): Language =>
  mapAtoms(behaviours, (model) => viewOf(model)!.form?.(tools) ?? viewOf(model)!.meaning(tools));

export const trustsOf = (behaviours: Behaviours): string[] => [
  ...new Set(atomsOf(behaviours).flatMap((model) => viewOf(model)!.trusts)),
];

export function requireReadable(behaviours: Behaviours, span: Span): Behaviours {
  for (const model of atomsOf(behaviours)) {
    if (!viewOf(model))
      throw new InputError(`\`${model.name}\` cannot be used with class automata`, span);
    if (model.kind === "mso" && (model as MsoModel).definition.parameters.length > 0)
      throw new InputError(`formula \`${model.name}\` has parameters`, span);
  }
  return behaviours;
}

/** The events of a file. Of its propositions, the sets of those that a language looks at. */
export function lettersOf(
  { events, props }: Pick<Model, "events" | "props">,
  language: Language,
): Letter[] {
  if (props === undefined)
    return events.map(({ name, parameters }) => ({ name, arity: parameters.length }));
  const steps = automataIn(language).flatMap(({ transitions }) => transitions);
  const patterns = steps.flatMap(({ on }) => (typeof on === "object" && on ? [on] : []));
  const mentioned = new Set([
    ...patterns.flatMap(({ name, label }) =>
      label ? atomsOf(label).map((one) => one.name) : name?.startsWith("{") ? props : [],
    ),
    ...[
      ...steps.flatMap(({ guard }) => atomsOf(guard)),
      ...acceptorsIn(language).flatMap((atom) =>
        atom.kind === "formula" ? [...subformulas(atom.formula)] : [],
      ),
    ].flatMap((part) => (part.kind === "label" || part.kind === "count" ? [part.name] : [])),
  ]);
  const used = requireFewProps(props.filter((name) => mentioned.has(name)));
  return range(2 ** used.length).flatMap((bits) => {
    const { name } = letter(used.filter((_, at) => (bits >> at) & 1));
    return [1, 0].map((arity) => ({ name, arity }));
  });
}
