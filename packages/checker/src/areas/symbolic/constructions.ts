import { atomsOf, BudgetExhausted, InputError, Meter } from "@myriad/core";
import type { Predicate } from "@myriad/logics/mso";
import { type Language, renameTapes, tapesOf } from "@myriad/tree-automata/model";
import type { Area, Builtin, Call, Overload } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Behaviours, Model } from "../../problem.js";
import { type Expression, textOf } from "../../syntax/expressions.js";
import { onlyOperand } from "../common/checks.js";
import { CONSTRUCTIONS as ON_REGISTERS, type RegisterModel } from "../registers/models.js";
import { isOwn, isViewable, type View, type Viewable, viewOf } from "./model.js";

/** With more propositions, listing their sets for a register automaton costs more than it gives. */
const MOST_LISTED_PROPS = 6;

function entityOf(name: string, like: Pick<Model, "events" | "props">, view: View): Entity {
  const behaviours: Viewable = {
    kind: "symbolic",
    name,
    events: like.events,
    props: like.props,
    view: () => view,
  };
  return { kind: "behaviours", behaviours };
}

function resultOf({ name }: Call, context: Context, language: Language<Predicate>): Entity {
  const props = context.props.size > 0 ? [...context.props] : undefined;
  return entityOf(name, { events: context.events, props }, { language, domain: context.values });
}

function languageOf(operand: Expression, context: Context, scope: Scope): Language<Predicate> {
  const behaviours = context.behaviours(operand, scope);
  if (!isViewable(behaviours))
    throw new InputError("this needs automata without memory, or `mso` formulas", operand.span);
  const { language, domain } = viewOf(behaviours, operand.span);
  const isConstant = "operands" in language && language.operands.length === 0;
  if (isConstant || JSON.stringify(domain) === JSON.stringify(context.values)) return language;
  throw new InputError("this has another data domain than the file", operand.span);
}

function twoOperands({ operands, span }: Call): readonly Expression[] {
  if (operands.length === 2) return operands;
  throw new InputError(`this takes two arguments, not ${operands.length}`, span);
}

function tapeOf(operand: Expression, scope: Scope): string {
  if (operand.kind === "name") return scope.spell(operand);
  throw new InputError(`expected a tape, found \`${textOf(operand.span)}\``, operand.span);
}

function unary(
  kind: "complement" | "determinize" | "toAutomaton" | "toFormula" | "omega",
): Builtin {
  return (call, context, scope) =>
    resultOf(call, context, { kind, source: languageOf(onlyOperand(call), context, scope) });
}

/** The complement of a deterministic automaton stays a register automaton, so that it combines with them. */
const complement: Overload = (call, context, scope) => {
  const operand = context.behaviours(onlyOperand(call), scope);
  const onRegisters = (): Entity => ON_REGISTERS!.complement(call, context, scope);
  if (!isViewable(operand)) return undefined;
  const own = (): Entity & { kind: "behaviours" } =>
    unary("complement")(call, context, scope) as Entity & { kind: "behaviours" };
  if (
    atomsOf(operand).some(({ kind }) => kind !== "registers") ||
    context.props.size > MOST_LISTED_PROPS
  )
    return own();
  try {
    const model = (onRegisters() as Entity & { kind: "behaviours" }).behaviours as RegisterModel;
    model.automaton(new Meter());
    const behaviours: Viewable = { ...model, view: () => viewOf(own().behaviours) };
    return { kind: "behaviours", behaviours };
  } catch (error) {
    if (error instanceof InputError || error instanceof BudgetExhausted) return own();
    throw error;
  }
};

export const OVERLOADS: Area["overloads"] = {
  complement,
  automaton(call, context, scope) {
    const operand = context.behaviours(onlyOperand(call), scope);
    return isViewable(operand) ? unary("toAutomaton")(call, context, scope) : undefined;
  },
};

export const CONSTRUCTIONS: Area["functions"] = {
  determinize: unary("determinize"),
  mso: unary("toFormula"),
  omega: unary("omega"),
  concat(call, context, scope) {
    const [first, source] = twoOperands(call).map((operand) => languageOf(operand, context, scope));
    return resultOf(call, context, { kind: "concat", first, source });
  },
  project(call, context, scope) {
    const [operand, named] = twoOperands(call);
    const [source, tape] = [languageOf(operand, context, scope), tapeOf(named, scope)];
    if (!tapesOf(source).includes(tape)) {
      throw new InputError(
        `\`${textOf(operand.span)}\` does not read a tape \`${tape}\``,
        named.span,
      );
    }
    return resultOf(call, context, { kind: "project", tape, source });
  },
};

/** `R(v, w)` reads other tapes. Those of a combination count in the order in which they first occur. */
export function withTapes(
  model: Behaviours,
  { name, operands, span }: Call,
  scope: Scope,
): Entity | undefined {
  if (!isViewable(model) || !isOwn(model)) return undefined;
  const { language, domain } = viewOf(model, span);
  const tapes = tapesOf(language);
  if (tapes.length !== operands.length) {
    throw new InputError(`this reads ${tapes.length} tape(s), not ${operands.length}`, span);
  }
  const names = new Map(tapes.map((tape, at) => [tape, tapeOf(operands[at], scope)]));
  return entityOf(name, { events: [] }, { language: renameTapes(language, names), domain });
}
