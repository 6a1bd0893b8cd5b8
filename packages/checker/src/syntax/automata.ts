import type { Span } from "@myriad/core";
import { parseRepeatedList, parseStatements, type Repeated } from "./blocks.js";
import {
  atName,
  type Expression,
  type Name,
  parseExpression,
  parseName,
  parseSum,
} from "./expressions.js";
import type { Parser } from "./parser.js";

/** One item of a line such as `registers x = 0, y` or `var k: 0..3 = 0`. */
export interface Declared {
  readonly subject: Expression;
  readonly type?: "bool" | { readonly low: Expression; readonly high: Expression };
  readonly value?: Expression;
}

export interface Declaration {
  readonly kind: "declaration";
  readonly keyword: string;
  readonly items: Repeated<Declared>;
  readonly span: Span;
}

export interface Pattern {
  readonly event: Name;
  /** Absent if the event has no parentheses, and so matches any values. */
  readonly values?: readonly { readonly term: Expression; readonly fresh: boolean }[];
  readonly span: Span;
}

export interface Action {
  readonly target: Name;
  readonly operator: string;
  readonly value: Expression;
}

export interface TransitionSyntax {
  readonly kind: "transition";
  readonly from: Expression;
  readonly to: Expression;
  readonly pattern?: Pattern;
  readonly guard?: Expression;
  readonly actions: Repeated<Action>;
}

export type AutomatonItem = Declaration | TransitionSyntax;

function parseLocation(parser: Parser): Expression {
  const { kind, text } = parser.peek();
  if (kind !== "number") return parseName(parser, "a location");
  return { kind: "name", parts: [text.replace(/^0+(?=\d)/, "")], span: parser.next() };
}

export function parseDeclared(parser: Parser): Declared {
  const subject = parseExpression(parser);
  let type: Declared["type"];
  if (parser.accept(":")) {
    if (parser.accept("bool")) type = "bool";
    else {
      const low = parseSum(parser);
      if (!parser.accept("..")) parser.fail("`bool` or a range such as `0..3`");
      type = { low, high: parseSum(parser) };
    }
  }
  const takesValue = subject.kind === "name" && parser.accept("=");
  return { subject, type, value: takesValue ? parseExpression(parser) : undefined };
}

function parsePattern(parser: Parser): Pattern {
  const event = parseName(parser, "an event");
  const values = parser.optionalArguments(() => ({
    fresh: atName(parser, 1) && parser.accept("fresh"),
    term: parseSum(parser),
  }));
  return { event, values, span: parser.since(event.span) };
}

export function parseAction(parser: Parser): Action {
  const target = parseName(parser, "something to assign");
  const operator =
    [":=", "+=", "-="].find((symbol) => parser.accept(symbol)) ?? parser.fail("`:=`");
  return { target, operator, value: parseExpression(parser) };
}

/** Whether the next word begins a transition, and so is a location whatever it is called. */
function atTransition(parser: Parser): boolean {
  return parser.at("->", 1) || (parser.at("{", 1) && parser.touches(1));
}

function parseItem(parser: Parser, keywords: readonly string[]): AutomatonItem {
  const first = parser.peek();
  if (first.kind === "name" && !atTransition(parser)) {
    const keyword = keywords.find((words) => parser.acceptWords(words));
    if (keyword === undefined) parser.fail("a declaration or a transition `FROM -> TO`", keywords);
    const items = parser.atStatementEnd
      ? []
      : parseRepeatedList(parser, () => parseDeclared(parser));
    return { kind: "declaration", keyword, items, span: first };
  }
  const clause = (word: string): boolean => !atTransition(parser) && parser.accept(word);
  const from = parseLocation(parser);
  parser.expect("->");
  return {
    kind: "transition",
    from,
    to: parseLocation(parser),
    pattern: clause("on") ? parsePattern(parser) : undefined,
    guard: clause("if") ? parseExpression(parser) : undefined,
    actions: clause("do") ? parseRepeatedList(parser, () => parseAction(parser)) : [],
  };
}

/** The block of an `automaton`. It has one shape for all kinds of memory, which `keywords` declare. */
export function parseAutomatonBody(
  parser: Parser,
  keywords: readonly string[],
): Repeated<AutomatonItem> {
  parser.expect("{");
  const items = parseStatements(parser, () => parseItem(parser, keywords));
  parser.expect("}");
  return items;
}
