import { InputError } from "@myriad/core";
import type { Area, AutomatonText, Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Model } from "../../problem.js";
import { extrasOf, parseAutomatonBody } from "../../syntax/automata.js";
import { parseExpression, parseName } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";

const texts = new WeakMap<Model, { readonly text: AutomatonText; readonly context: Context }>();

/** The block of an `automaton`, for an area that reads it in its own way. */
export const textOfModel = (model: Model): ReturnType<typeof texts.get> => texts.get(model);

export function automatonStatement(parser: Parser, areas: readonly Area[]): Statement {
  const kinds = areas.flatMap((area) => area.automata ?? []);
  const target = parseName(parser);
  const body = parseAutomatonBody(
    parser,
    kinds.flatMap((kind) => kind.declarations),
  );
  return {
    phase: "definitions",
    run(context, scope) {
      const items: AutomatonText["items"][number][] = [];
      scope.unroll(body, (item, inner) => items.push([item, inner]));
      const used = new Set(
        items.flatMap(([item]) => (item.kind === "declaration" ? [item.keyword] : [])),
      );
      const { span } = target;
      const text = { name: scope.spell(target), span, items };
      const kind = kinds.find(
        ({ declarations, takes }) =>
          [...used].every((word) => declarations.includes(word)) &&
          (takes?.(text, context) ?? true),
      );
      if (kind === undefined)
        throw new InputError(`no automaton can have all of: ${[...used].join(", ")}`, span);
      for (const [item] of context.props.size > 0 && !kind.readsProps ? items : []) {
        if (item.kind === "transition" && item.pattern !== undefined)
          throw new InputError(
            "this kind of automaton reads `events`, not `props`",
            item.pattern.span,
          );
      }
      for (const [item] of kind.readsExtras ? [] : items) {
        const stray = item.kind === "transition" && extrasOf(item);
        if (stray)
          throw new InputError("this kind of automaton cannot pick, emit, stay or go back", stray);
      }
      const model = kind.build(text, context);
      // Among whole numbers, any automaton may meet one that counts, which then reads its text.
      const kept = context.values.kind === "integers" ? { numeric: { context, block: text } } : {};
      const whole = { ...kept, ...model };
      texts.set(whole, { text, context });
      context.defineModel(text.name, whole, span);
    },
    verify: (context) => kinds.forEach((kind) => kind.verify?.(context)),
  };
}

export function letStatement(parser: Parser): Statement {
  const target = parseName(parser);
  parser.expect("=");
  const expression = parseExpression(parser);
  return {
    phase: "definitions",
    run(context, scope) {
      const name = scope.spell(target);
      context.define(name, context.evaluate(expression, scope, name), target.span);
    },
  };
}
