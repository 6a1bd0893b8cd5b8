import type { Source } from "@myriad/core";
import { type Area, PHASES, type Statement } from "../area.js";
import { parseStatements, type Repeated } from "../syntax/blocks.js";
import { Parser } from "../syntax/parser.js";
import type { Context } from "./context.js";
import type { Scope } from "./scope.js";

/** @throws InputError for a fault of syntax. */
export function parseFile(source: Source, areas: readonly Area[]): Repeated<Statement> {
  const forms = new Map(areas.flatMap((area) => Object.entries(area.statements ?? {})));
  const parser = new Parser(source);
  const expected = `a statement (${[...forms.keys()].join(", ")})`;
  const statements = parseStatements(parser, () => {
    const form = parser.peek().kind === "name" ? forms.get(parser.peek().text) : undefined;
    if (form === undefined) return parser.fail(expected, forms.keys());
    parser.next();
    return form(parser, areas);
  });
  if (parser.peek().kind !== "end") parser.fail(expected);
  return statements;
}

/** Parses `.myr` text, and adds what it declares to `context`. */
export function elaborate(source: Source, context: Context): void {
  const statements = parseFile(source, context.host.areas);
  // Declarations run at once, because the bounds of the next loop may depend on them.
  const later: [Statement, Scope][] = [];
  context.scope.unroll(statements, (statement, scope) => {
    if (statement.phase === "declarations") statement.run(context, scope);
    else later.push([statement, scope]);
  });
  for (const phase of PHASES) {
    const due = later.filter(([statement]) => statement.phase === phase);
    for (const [statement, scope] of due) statement.run(context, scope);
    for (const [statement, scope] of due) statement.verify?.(context, scope);
  }
}
