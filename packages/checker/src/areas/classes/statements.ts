import { InputError } from "@myriad/core";
import type { AutomatonKind, AutomatonText, Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import { unrolled } from "../../elaboration/scope.js";
import { extrasOf, parseAutomatonBody } from "../../syntax/automata.js";
import { parseName } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { Declarations } from "../common/memory.js";
import { DECLARATIONS, verifyTags } from "./automaton.js";
import { isJump, partsOf } from "./conditions.js";
import { classModel } from "./models.js";

const MAY_EMIT = /\bemit\b/;

/** Whether an automaton has what no other area knows. */
function isOwn(text: AutomatonText, context: Context): boolean {
  const declarations = new Declarations(text);
  const names = ["registers", "var", "counters"].flatMap((keyword) =>
    declarations.each(keyword, ({ subject }) => subject),
  );
  if (declarations.has("memory") || names.some((name) => name.kind === "name" && name.index))
    return true;
  let mayEmit: boolean | undefined;
  return text.items.some(([item, scope]) => {
    if (item.kind !== "transition") return false;
    const { pattern, guard } = item;
    const values = (pattern?.values ?? []).map(({ term }) => term);
    const jumps =
      guard &&
      partsOf(guard).some(isJump) &&
      ![...names, ...values].some(isJump) &&
      scope.lookup("jump") === undefined;
    if (extrasOf(item) || jumps) return true;
    if (!pattern || pattern.label || pattern.event.word === "_") return false;
    const isEvent = context.eventsNamed(scope.spell(pattern.event)).length > 0;
    return !isEvent && (mayEmit ??= MAY_EMIT.test(text.span.source.text));
  });
}

/** No other area reads a `final … if` that speaks of variables alone. */
function endsOnVariables({ items }: AutomatonText): boolean {
  const lines = items.flatMap(([item]) => (item.kind === "declaration" ? [item] : []));
  return (
    lines.some(({ condition }) => condition) &&
    lines.every(({ keyword }) => keyword !== "counters" && keyword !== "memory")
  );
}

export const classAutomata: AutomatonKind = {
  declarations: DECLARATIONS,
  readsProps: true,
  readsExtras: true,
  takes: (text, context) =>
    endsOnVariables(text) || (context.values.kind !== "integers" && isOwn(text, context)),
  build: classModel,
  verify: verifyTags,
};

export function modeStatement(mode: "twoway" | "grouped"): (parser: Parser) => Statement {
  return (parser) => {
    parser.expect("automaton");
    const target = parseName(parser);
    const body = parseAutomatonBody(parser, DECLARATIONS);
    return {
      phase: "definitions",
      run(context, scope) {
        const text = { name: scope.spell(target), span: target.span, items: unrolled(body, scope) };
        for (const [item] of mode === "grouped" ? text.items : [])
          if (item.kind === "declaration" && !["initial", "final", "var"].includes(item.keyword))
            throw new InputError("a grouped automaton has no memory but `var`s", item.span);
        context.defineModel(text.name, classModel(text, context, mode), target.span);
      },
      verify: verifyTags,
    };
  };
}
