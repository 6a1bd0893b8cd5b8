import { type Combination, InputError, type Span, TRUE, unknownName } from "@myriad/core";
import type { Statement } from "../../area.js";
import { combine } from "../../elaboration/connectives.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Pattern } from "../../syntax/automata.js";
import { parseRepeatedList } from "../../syntax/blocks.js";
import { type Name, parseName, textOf } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";

export function refuseMixedAlphabet(context: Context, span: Span): void {
  if (context.events.length === 0 || context.props.size === 0) return;
  throw new InputError("a file has either `events` or `props`, not both", span);
}

export function propsStatement(parser: Parser): Statement {
  const items = parseRepeatedList(parser, () => parseName(parser, "a proposition"));
  return {
    phase: "declarations",
    run: (context, outer) =>
      outer.unroll(items, (name, scope) => {
        if (name.word === "true" || name.word === "false" || name.word === "_")
          throw new InputError(`a proposition cannot be called \`${name.word}\``, name.span);
        context.props.add(scope.spell(name));
        refuseMixedAlphabet(context, name.span);
      }),
  };
}

/** The declared proposition that a name spells. */
export function propositionOf(name: Name, context: Context, scope: Scope): string {
  const spelled = scope.spell(name);
  if (context.props.has(spelled)) return spelled;
  throw unknownName("proposition", spelled, context.props, name.span);
}

export function requireProps(context: Context, span: Span): void {
  if (context.props.size > 0) return;
  throw new InputError("this file has no propositions", span, "declare them with `props p, q`");
}

export function refuseSecondValue(values: readonly unknown[] | undefined, span: Span): void {
  if (values === undefined || values.length <= 1) return;
  throw new InputError(
    `with \`props\` a position has at most one value, not ${values.length}`,
    span,
  );
}

/** The sets of propositions that `on {φ}` or `on _` takes. */
export function labelOf(
  { event, label, values, span }: Pattern,
  context: Context,
  scope: Scope,
): Combination<{ readonly kind: "proposition"; readonly name: string }> {
  requireProps(context, span);
  refuseSecondValue(values, span);
  if (label === undefined) {
    if (event.word === "_") return TRUE;
    const hint = `write \`on {${textOf(event.span)}}\``;
    throw new InputError("with `props`, a step reads a formula in braces", event.span, hint);
  }
  return combine(label, scope, (atom, inner) => {
    if (atom.kind === "name")
      return { kind: "proposition", name: propositionOf(atom, context, inner) } as const;
    throw new InputError(`expected a proposition, found \`${textOf(atom.span)}\``, atom.span);
  });
}
