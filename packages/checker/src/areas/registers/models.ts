import {
  atomsOf,
  BudgetExhausted,
  type Combination,
  InputError,
  mapAtoms,
  type Meter,
  not,
  type Span,
} from "@myriad/core";
import { complement, historyIndependent, product, union } from "@myriad/register-automata";
import {
  type LabelledAutomaton,
  type RegisterAutomaton,
  spellOutLabels,
  summarize,
  type Words,
} from "@myriad/register-automata/model";
import type { Area, Builtin } from "../../area.js";
import type { Behaviours, EventDeclaration, Model } from "../../problem.js";
import { onlyOperand } from "../common/checks.js";

export interface RegisterModel extends Model {
  readonly kind: "registers";
  /** Whether conditions on it may compare values by order. */
  readonly ordered: boolean;
  /** The constructions that made it. Without any, and without `props`, `automaton` costs nothing. */
  readonly constructions: readonly string[];
  readonly complementOf?: RegisterModel;
  /** With `props`, the automaton as it was written. `automaton` has an event for each letter. */
  readonly labelled?: (meter: Meter) => LabelledAutomaton;
  automaton(meter: Meter): RegisterAutomaton;
}

export type RegisterBehaviours = Combination<RegisterModel>;

const MAX_SPELLED_PROPS = 16;

export function plainModel(
  name: string,
  automaton: RegisterAutomaton,
  ordered = false,
): RegisterModel {
  return {
    kind: "registers",
    name,
    events: automaton.events,
    ordered: ordered || summarize(automaton).domain === "order",
    constructions: [],
    automaton: () => automaton,
  };
}

export function requireFewProps(props: readonly string[]): readonly string[] {
  if (props.length <= MAX_SPELLED_PROPS) return props;
  const reason = `this lists every set of propositions, and so takes at most ${MAX_SPELLED_PROPS} of them`;
  throw new BudgetExhausted("memory", reason);
}

export function labelledModel(
  name: string,
  labelled: LabelledAutomaton,
  props: readonly string[],
  ordered = false,
): RegisterModel {
  let spelled: RegisterAutomaton | undefined;
  const automaton = (meter: Meter): RegisterAutomaton =>
    (spelled ??= spellOutLabels(labelled, requireFewProps(props), meter));
  return {
    ...plainModel(name, labelled.skeleton, ordered),
    events: [],
    props,
    labelled: () => labelled,
    automaton,
  };
}

export function isRegisterBehaviours(behaviours: Behaviours): behaviours is RegisterBehaviours {
  return atomsOf(behaviours).every(({ kind }) => kind === "registers");
}

/** Gives the library's complaints the place in the file that caused them. */
export function located<Result>(span: Span | undefined, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.diagnostic.file !== undefined) throw error;
    throw new InputError(error.message, span, error.diagnostic.hint);
  }
}

interface Site {
  readonly name: string;
  readonly alphabet: readonly EventDeclaration[];
  readonly span?: Span;
}

export function constructed(
  construction: string,
  operands: readonly RegisterModel[],
  { name, alphabet, span }: Site,
  build: (automata: RegisterAutomaton[], meter: Meter) => RegisterAutomaton,
): RegisterModel {
  let result: RegisterAutomaton | undefined;
  return {
    kind: "registers",
    name,
    events: alphabet,
    props: operands[0].props,
    ordered: operands.some((operand) => operand.ordered),
    constructions: [
      ...new Set([...operands.flatMap((operand) => operand.constructions), construction]),
    ],
    automaton: (meter) =>
      (result ??= located(span, () =>
        build(
          operands.map((operand) => operand.automaton(meter)),
          meter,
        ),
      )),
  };
}

function complemented(model: RegisterModel, site: Site): RegisterModel {
  const { alphabet } = site;
  const result = constructed("complement", [model], site, ([automaton], budget) =>
    complement(automaton, { alphabet, budget }),
  );
  return { ...result, complementOf: model };
}

/** One automaton for a combination, for the claims and formats that need locations. */
export function asOneModel(behaviours: RegisterBehaviours, site: Site): RegisterModel {
  if (behaviours.kind === "registers") return behaviours;
  if (behaviours.kind === "not") return complemented(asOneModel(behaviours.operand, site), site);
  const operands = behaviours.operands.map((operand) => asOneModel(operand, site));
  if (operands.length === 0) throw new InputError("`true` and `false` are no automata", site.span);
  const isUnion = behaviours.kind === "or";
  return constructed(isUnion ? "union" : "product", operands, site, (automata, meter) =>
    automata.reduce((left, right) => (isUnion ? union(left, right) : product(left, right, meter))),
  );
}

/** Replaces each complement over `alphabet` by a negation, which needs no trust. */
export function withoutComplements(
  behaviours: RegisterBehaviours,
  alphabet: readonly EventDeclaration[],
  meter: Meter,
): RegisterBehaviours {
  return mapAtoms(behaviours, (model): RegisterBehaviours => {
    if (model.complementOf === undefined || model.events !== alphabet) return model;
    // Built all the same, since the complement of a nondeterministic automaton is an error.
    model.automaton(meter);
    return not(withoutComplements(model.complementOf, alphabet, meter));
  });
}

export function languageOf(behaviours: RegisterBehaviours, meter: Meter): Combination<Words> {
  return mapAtoms(behaviours, (model): Words => ({
    kind: "words",
    automaton: model.automaton(meter),
  }));
}

export function construction(
  apply: (operand: RegisterModel, site: Site) => RegisterModel,
): Builtin {
  return (call, context, scope) => {
    const operand = context.behaviours(onlyOperand(call), scope);
    if (!isRegisterBehaviours(operand))
      throw new InputError("this needs a register automaton", call.span);
    const site = { ...call, alphabet: context.events };
    return { kind: "behaviours", behaviours: apply(asOneModel(operand, site), site) };
  };
}

export const CONSTRUCTIONS: Area["functions"] = {
  complement: construction(complemented),
  historyIndependent: construction((model, site) =>
    constructed("historyIndependent", [model], site, ([automaton], meter) =>
      historyIndependent(automaton, meter),
    ),
  ),
};
