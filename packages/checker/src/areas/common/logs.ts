import { InputError } from "@myriad/core";
import { readTrace } from "@myriad/data-words/logs";
import type { Statement } from "../../area.js";
import { type Name, parseSum } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import type { Token } from "../../syntax/tokens.js";
import { watchedIn } from "../monitoring/statements.js";

export function isLogName(path: string): boolean {
  return /\.(csv|tsv|json|jsonl|ndjson|log|trace)(\.gz)?$/i.test(path);
}

/** The rest of an `import` that makes a word of a log. It waits for all the events and nestings. */
export function traceImport(parser: Parser, target: Name, path: Token): Statement {
  const chosen = !parser.atStatementEnd && parser.accept("thread") ? parseSum(parser) : undefined;
  return {
    phase: "definitions",
    run(context, scope) {
      if (context.props.size > 0) throw new InputError("a log has `events`, not `props`", path);
      const word = context.host.read(path.text, path, (source) =>
        readTrace(source, {
          events: context.events,
          fields: Object.fromEntries(watchedIn(context).fields),
          nesting: context.signature.nestings[0],
          thread: chosen && `${scope.constant(chosen)}`,
        }),
      );
      for (const { name, values } of word) {
        if (context.eventsNamed(name).length === 0) context.addEvent({ name, parameters: [] });
        for (const value of values) context.datum(value, path);
      }
      context.define(scope.spell(target), { kind: "word", word }, target.span);
    },
  };
}
