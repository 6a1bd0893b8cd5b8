import { atomsOf, InputError, mapAtoms, Meter, Ration } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import type { Formula } from "@myriad/logics/mso";
import { type Expression, subexpressions, toMso } from "@myriad/logics/nested";
import { type Atom, faultIn, type Language } from "@myriad/tree-automata/nested/model";
import type { Area, Builtin, Call, Overload } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Expression as Syntax } from "../../syntax/expressions.js";
import { asNumber, onlyOperand } from "../common/checks.js";
import { located } from "../registers/models.js";
import {
  alphabetOf,
  entityOf,
  isNesting,
  isReadable,
  languageOf,
  modelOf,
  nestedMark,
  type TranslatedModel,
} from "./model.js";
import { labelNamed, requireOneNesting } from "./statements.js";

/** The most quantifiers in the formula of an expression. Names that use each other can double them each time. */
const MOST_QUANTIFIERS = 200_000;

function operandsOf({ operands, span }: Call, count: number): readonly Syntax[] {
  if (operands.length === count) return operands;
  throw new InputError(`this takes ${count} argument(s), not ${operands.length}`, span);
}

function resultOf(atom: Atom, { name, span }: Call, context: Context): Entity {
  if (!isNesting(context)) throw new InputError("this needs a `nesting` or a `thread`", span);
  const fault = faultIn(
    { kind: "empty", language: atom, alphabet: alphabetOf(context) },
    new Meter(),
  );
  if (fault !== undefined) throw new InputError(fault, span);
  return entityOf(modelOf(name, atom, context));
}

const sourceOf = (operand: Syntax, context: Context, scope: Scope): Language =>
  languageOf(context.behaviours(operand, scope), operand.span);

function finiteWord(operand: Syntax, context: Context, scope: Scope): Word {
  const { word } = context.expect("word", operand, scope);
  if ("loop" in word) throw new InputError("this takes a finite word", operand.span);
  return word;
}

const quotient =
  (kind: "leftQuotient" | "rightQuotient"): Builtin =>
  (call, context, scope) => {
    const [source, by] = operandsOf(call, 2).map((operand) => sourceOf(operand, context, scope));
    return resultOf({ kind, source, by }, call, context);
  };

const unary =
  (kind: "complement" | "determinize"): Overload =>
  (call, context, scope) => {
    if (!isNesting(context) || call.operands.length !== 1) return undefined;
    const operand = context.behaviours(call.operands[0], scope);
    if (!atomsOf(operand).every(isReadable)) return undefined;
    return resultOf({ kind, source: languageOf(operand, call.span) }, call, context);
  };

/** A combination of `mso` formulas as one formula. */
export function formulaOf(language: Language): Formula {
  return mapAtoms(language, (atom): Formula => {
    if (atom.kind === "mso") return atom.formula;
    throw new InputError("this needs expressions and `mso` formulas, and no other sets");
  });
}

const formulaOfExpression: Overload = (call, context, scope) => {
  const operand = isNesting(context) ? context.behaviours(onlyOperand(call), scope) : undefined;
  if (operand?.kind !== "nested") return undefined;
  const atom = languageOf(operand);
  if (atom.kind !== "expression") throw new InputError("this takes an expression", call.span);
  const body = located(call.span, () =>
    new Ration(new Meter(), MOST_QUANTIFIERS).run((budget) =>
      toMso(atom.expression, context.signature.nestings[0], { budget, formulaOf }),
    ),
  );
  if (body === undefined)
    throw new InputError(`the formula has more than ${MOST_QUANTIFIERS} quantifiers`, call.span);
  const { name, events, props } = modelOf(call.name, atom, context);
  const hasStar = [...subexpressions(atom.expression)].some(({ kind }) => kind === "star");
  const model: TranslatedModel = {
    kind: "mso",
    name,
    events,
    props,
    definition: { name, parameters: [], body },
    expression: hasStar ? atom.expression : undefined,
    ...nestedMark(context),
  };
  return entityOf(model);
};

export const OVERLOADS: Area["overloads"] = {
  complement: unary("complement"),
  determinize: unary("determinize"),
  toMso: formulaOfExpression,
};

export const FUNCTIONS: Area["functions"] = {
  leftQuotient: quotient("leftQuotient"),
  rightQuotient: quotient("rightQuotient"),
  preimage(call, context, scope) {
    const [source, event, word] = operandsOf(call, 3);
    if (event.kind !== "name") throw new InputError("expected an event", event.span);
    const atom = {
      kind: "preimage",
      source: sourceOf(source, context, scope),
      event: labelNamed(event, context, scope),
      word: finiteWord(word, context, scope),
    } as const;
    return resultOf(atom, call, context);
  },
  algebra: (call, context, scope) =>
    resultOf(
      { kind: "algebra", source: sourceOf(onlyOperand(call), context, scope) },
      call,
      context,
    ),
  trace: (call, context, scope) =>
    resultOf({ kind: "trace", word: finiteWord(onlyOperand(call), context, scope) }, call, context),
  // The expression is far larger than the formula, so it is worked out only to be written.
  toExpression(call, context, scope) {
    requireOneNesting(context, "an expression", call.span);
    const words = sourceOf(onlyOperand(call), context, scope);
    located(call.span, () => formulaOf(words));
    const expression: Expression<Language> = { kind: "other", words };
    return resultOf({ kind: "expression", expression }, call, context);
  },
  classes(call, context, scope) {
    requireOneNesting(context, "a forest algebra", call.span);
    const subject = context.behaviours(onlyOperand(call), scope);
    const question = {
      kind: "measure",
      name: "classes",
      subject,
      alphabet: context.events,
      span: call.span,
    } as const;
    return { kind: "measure", problem: context.pose(question), count: asNumber };
  },
};
