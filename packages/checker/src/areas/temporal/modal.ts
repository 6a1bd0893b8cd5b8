import { type Combination, InputError } from "@myriad/core";
import { combine } from "../../elaboration/connectives.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import { type Expression, type Name, parseName } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";

/** A formula about configurations. Its atoms mean something only once an automaton is given. */
export interface ModalDefinition {
  readonly logic: "ctl" | "ltl";
  readonly parameters: readonly string[];
  readonly body: Expression;
  readonly scope: Scope;
  readonly context: Context;
  /** It can use the definitions whose number is smaller. */
  readonly number: number;
}

export interface ModalModel extends Model {
  readonly modal?: ModalDefinition;
}

export type Operation = Expression & { readonly kind: "call"; readonly operator: string };

export interface Reader<Atom> {
  /** `undefined` if it is no temporal operator. `part` reads an operand. */
  operation(
    operation: Operation,
    part: (operand: Expression) => Combination<Atom>,
    scope: Scope,
  ): Combination<Atom> | undefined;
  condition(expression: Expression, scope: Scope): Combination<Atom>;
}

/** `NAME =` or `NAME(x, y) =`. */
export function parseHead(parser: Parser): {
  target: Name;
  spell(context: Context, scope: Scope): string[];
} {
  const target = parseName(parser);
  const names = parser.optionalArguments(() => parseName(parser)) ?? [];
  parser.expect("=");
  return {
    target,
    spell(context, scope) {
      const [name, ...parameters] = [target, ...names].map((one) => scope.spell(one));
      if (context.eventsNamed(name).length > 0)
        throw new InputError(`\`${name}\` is already an event`, target.span);
      if (context.props.has(name))
        throw new InputError(`\`${name}\` is already a proposition`, target.span);
      const repeat = parameters.findIndex((one, at) => parameters.indexOf(one) < at);
      if (repeat >= 0) throw new InputError("this parameter is named twice", names[repeat].span);
      return [name, ...parameters];
    },
  };
}

function substitute(expression: Expression, values: ReadonlyMap<string, Expression>): Expression {
  const inner = (part: Expression): Expression => substitute(part, values);
  switch (expression.kind) {
    case "name":
      return (
        (expression.parts.length === 1 && values.get(expression.parts[0] as string)) || expression
      );
    case "call":
    case "junction":
      return { ...expression, operands: expression.operands.map(inner) };
    case "prefix":
      return { ...expression, operand: inner(expression.operand) };
    case "binary":
      return { ...expression, left: inner(expression.left), right: inner(expression.right) };
    case "for":
      return { ...expression, body: inner(expression.body) };
    default:
      return expression;
  }
}

/** An argument in a form that means the same in any scope. */
function detached(argument: Expression, scope: Scope): Expression {
  const { span } = argument;
  if (argument.kind === "name" && scope.lookup(scope.spell(argument)) === undefined)
    return { ...argument, parts: [scope.spell(argument)] };
  return { kind: "literal", value: scope.constant(argument), span };
}

/** Reads a definition, with the earlier ones that it uses spelled out. */
export function readModal<Atom extends { readonly kind: string }>(
  definition: ModalDefinition,
  reader: Reader<Atom>,
  values: readonly Expression[] = [],
): Combination<Atom> {
  const { context, parameters, logic, number } = definition;
  const read = (expression: Expression, outer: Scope): Combination<Atom> =>
    combine<Atom>(expression, outer, (atom, scope) => {
      scope.expansion.spend(1, atom.span);
      if (atom.kind === "call" && atom.operator !== undefined)
        return (
          reader.operation(atom as Operation, (part) => read(part, scope), scope) ??
          reader.condition(atom, scope)
        );
      const name =
        atom.kind === "name"
          ? scope.spell(atom)
          : atom.kind === "call"
            ? scope.spell(atom.callee)
            : "";
      const entity = context.entities.get(name);
      const used =
        entity?.kind === "behaviours" ? (entity.behaviours as ModalModel).modal : undefined;
      if (used?.logic !== logic || (used.context === context && used.number >= number))
        return reader.condition(atom, scope);
      const given = atom.kind === "call" ? atom.operands : [];
      if (given.length !== used.parameters.length)
        throw new InputError(
          `formula \`${name}\` takes ${used.parameters.length} value(s), not ${given.length}`,
          atom.span,
        );
      return readModal(
        used,
        reader,
        given.map((argument) => detached(argument, scope)),
      );
    });
  return read(
    substitute(definition.body, new Map(values.map((value, at) => [parameters[at], value]))),
    definition.scope,
  );
}

/** The definition of a formula that a claim names. */
export function closedDefinition(
  { name, modal }: ModalModel,
  logic: ModalDefinition["logic"],
  span?: Expression["span"],
): ModalDefinition {
  if (modal?.logic !== logic)
    throw new InputError(`\`${name}\` is no \`${logic}\` formula about configurations`, span);
  if (modal.parameters.length > 0) throw new InputError(`formula \`${name}\` has parameters`, span);
  return modal;
}
