import { type Loop, parseLoop } from "./expressions.js";
import type { Parser } from "./parser.js";

/** Items, some of them inside `for` loops. */
export type Repeated<Item> = readonly (
  { readonly item: Item } | { readonly loop: Loop; readonly body: Repeated<Item> }
)[];

function parseEntry<Item>(
  parser: Parser,
  item: () => Item,
  body: () => Repeated<Item>,
): Repeated<Item>[number] {
  const loop = parseLoop(parser);
  if (loop === undefined) return { item: item() };
  const entry = { loop, body: parser.nested(body) };
  parser.expect("}");
  return entry;
}

/** Statements up to a closing brace or the end, neither of which is read. */
export function parseStatements<Item>(parser: Parser, statement: () => Item): Repeated<Item> {
  const entries: Repeated<Item>[number][] = [];
  for (;;) {
    while (parser.accept(";"));
    if (parser.at("}") || parser.peek().kind === "end") return entries;
    entries.push(parseEntry(parser, statement, () => parseStatements(parser, statement)));
    if (!parser.atStatementEnd && !parser.at("}", -1)) {
      parser.fail("the end of the statement", ["on", "if", "do"]);
    }
  }
}

/** Items between commas. */
export function parseRepeatedList<Item>(parser: Parser, item: () => Item): Repeated<Item> {
  return parser.list(() => parseEntry(parser, item, () => parseRepeatedList(parser, item)));
}

/** Statements in braces. */
export function parseBlock<Item>(parser: Parser, item: () => Item): Repeated<Item> {
  parser.expect("{");
  const items = parseStatements(parser, item);
  parser.expect("}");
  return items;
}
