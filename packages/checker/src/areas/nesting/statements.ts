import { InputError, type Span, unknownName } from "@myriad/core";
import { PATH_KINDS } from "@myriad/logics";
import { resolveFormula } from "@myriad/logics/mso";
import { type Expression, type ExpressionVocabulary, readExpression } from "@myriad/logics/nested";
import { type Language, msoFault } from "@myriad/tree-automata/nested/model";
import type { Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import { parseRepeatedList, type Repeated } from "../../syntax/blocks.js";
import { type Name, parseFormula, parseName } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { propositionOf } from "../common/propositions.js";
import { dialectOf } from "../ltl/formulas.js";
import { vocabularyOf } from "../symbolic/formulas.js";
import { alphabetOf, entityOf, languageOf, modalitiesIn, modelOf } from "./model.js";

/** The declared event or proposition that a name spells. */
export function labelNamed(name: Name, context: Context, scope: Scope): string {
  if (context.props.size > 0) return propositionOf(name, context, scope);
  context.findEvents(scope.spell(name), undefined, name.span);
  return scope.spell(name);
}

const parseLabels = (parser: Parser): Repeated<Name> =>
  parseRepeatedList(parser, () => parseName(parser, "an event"));

function newName(target: Name, { signature }: Context, scope: Scope): string {
  const name = scope.spell(target);
  if (name === "_" || (PATH_KINDS as readonly string[]).includes(name))
    throw new InputError(`\`${name}\` has a meaning of its own in formulas`, target.span);
  if ([...signature.nestings, ...signature.threads].some((other) => other.name === name))
    throw new InputError(`\`${name}\` is already a nesting or a thread`, target.span);
  return name;
}

export function nestingStatement(parser: Parser): Statement {
  const target = parseName(parser, "a name for the nesting");
  parser.expect(":");
  const sides = [parseLabels(parser), (parser.expect("->"), parseLabels(parser))];
  return {
    phase: "declarations",
    run(context, outer) {
      const { nestings } = context.signature;
      const name = newName(target, context, outer);
      const taken = new Set(nestings.flatMap(({ calls, returns }) => [...calls, ...returns]));
      const [calls, returns] = sides.map((side) =>
        unrolled(side, outer).map(([item, scope]) => {
          const label = labelNamed(item, context, scope);
          if (taken.has(label))
            throw new InputError(`\`${label}\` is already a call or a return`, item.span);
          return (taken.add(label), label);
        }),
      );
      if (calls.length === 0 || returns.length === 0)
        throw new InputError(`nesting \`${name}\` needs a call and a return`, target.span);
      if (nestings.push({ name, calls, returns }) === 1)
        context.define(
          "wellNested",
          entityOf(modelOf("wellNested", { kind: "wellNested" }, context)),
          target.span,
        );
    },
  };
}

export function threadStatement(parser: Parser): Statement {
  const target = parseName(parser, "a name for the thread");
  parser.expect(":");
  const items = parseLabels(parser);
  return {
    phase: "declarations",
    run(context, outer) {
      const events = unrolled(items, outer).map(([item, scope]) =>
        labelNamed(item, context, scope),
      );
      context.signature.threads.push({ name: newName(target, context, outer), events });
    },
  };
}

function refuseTaken(name: string, context: Context, span: Span): void {
  if (vocabularyOf(context).isLabel(name))
    throw new InputError(`\`${name}\` is already an event or proposition`, span);
  if (modalitiesIn(context).has(name) || context.entities.has(name))
    throw new InputError(`\`${name}\` is already defined`, span);
}

export function modalityStatement(parser: Parser): Statement {
  const target = parseName(parser);
  const names = parser.optionalArguments(() => parseName(parser, "a set")) ?? [];
  parser.expect("at");
  names.push(parseName(parser, "a position"));
  parser.expect("=");
  const syntax = parseFormula(parser);
  return {
    phase: "definitions",
    run(context, scope) {
      const [name, ...sets] = [target, ...names].map((one) => scope.spell(one));
      refuseTaken(name, context, target.span);
      const repeat = sets.findIndex((one, at) => sets.indexOf(one) < at);
      if (repeat >= 0) throw new InputError("this parameter is named twice", names[repeat].span);
      const position = sets.pop()!;
      const body = resolveFormula([position], syntax, scope, vocabularyOf(context), sets);
      const fault = msoFault(body, alphabetOf(context));
      if (fault !== undefined) throw new InputError(fault, syntax.span);
      modalitiesIn(context).set(name, { name, sets, position, body });
    },
  };
}

export function requireOneNesting(context: Context, what: string, span: Span): void {
  if (context.signature.nestings.length === 1) return;
  throw new InputError(`${what} needs exactly one \`nesting\``, span);
}

function expressionVocabulary(context: Context): ExpressionVocabulary<Language> {
  const [{ calls, returns }] = context.signature.nestings;
  const { isLabel, names } = vocabularyOf(context);
  return {
    named(name, span): Expression<Language> {
      const entity = context.entities.get(name);
      if (entity?.kind === "behaviours") {
        const words = languageOf(entity.behaviours, span);
        return words.kind === "expression" ? words.expression : { kind: "other", words };
      }
      if (!isLabel(name)) throw unknownName("event or expression", name, names(), span);
      if (![...calls, ...returns].includes(name)) return { kind: "event", name };
      throw new InputError(
        `\`${name}\` is a call or return`,
        span,
        `write \`wrap(${calls[0]}, ${returns[0]})\``,
      );
    },
    checkBracket(name, isCall, span) {
      const known = isCall ? calls : returns;
      if (!known.includes(name)) throw unknownName(isCall ? "call" : "return", name, known, span);
    },
  };
}

export function expressionStatement(parser: Parser): Statement {
  const target = parseName(parser);
  parser.expect("=");
  const template = readExpression(parser, dialectOf(parser));
  return {
    phase: "definitions",
    run(context, scope) {
      const name = scope.spell(target);
      requireOneNesting(context, "an expression", target.span);
      refuseTaken(name, context, target.span);
      const expression = template(scope, expressionVocabulary(context));
      context.define(
        name,
        entityOf(modelOf(name, { kind: "expression", expression }, context)),
        target.span,
      );
    },
  };
}
