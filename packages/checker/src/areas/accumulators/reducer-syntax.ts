import { InputError } from "@myriad/core";
import {
  type Action,
  type Declaration,
  parseAction,
  parseDeclared,
} from "../../syntax/automata.js";
import { parseRepeatedList, type Repeated } from "../../syntax/blocks.js";
import {
  type Expression,
  type Name,
  parseExpression,
  parseLoop,
  parseName,
  parseTuple,
} from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";

export type Block = Repeated<
  Action | { readonly test: Expression; readonly then: Block; readonly otherwise: Block }
>;

export interface Handler {
  readonly event: Name;
  readonly parameters?: readonly Name[];
  readonly body: Block;
}

export interface Reducer {
  readonly lines: Declaration[];
  readonly handlers: Handler[];
  output?: { readonly results: readonly Expression[]; readonly test?: Expression };
}

function parseCommand(parser: Parser): Block[number] {
  const loop = parseLoop(parser);
  if (loop !== undefined) return { loop, body: parseRest(parser) };
  if (!parser.accept("if")) {
    const item = parseAction(parser);
    if (!parser.at("}")) parser.expect(";");
    return { item };
  }
  const test = parseExpression(parser);
  const then = parseBody(parser);
  if (!parser.accept("else")) return { item: { test, then, otherwise: [] } };
  return {
    item: {
      test,
      then,
      otherwise: parser.at("if") ? [parser.nested(() => parseCommand(parser))] : parseBody(parser),
    },
  };
}

function parseRest(parser: Parser): Block {
  const block = [];
  while (!parser.accept("}"))
    if (!parser.accept(";")) block.push(parser.nested(() => parseCommand(parser)));
  return block;
}

function parseBody(parser: Parser): Block {
  parser.expect("{");
  return parseRest(parser);
}

export function parseReducer(parser: Parser): Reducer {
  const reducer: Reducer = { lines: [], handlers: [] };
  parser.expect("{");
  while (!parser.accept("}")) {
    const span = parser.peek();
    if (parser.accept("on")) {
      const event = parseName(parser, "an event");
      reducer.handlers.push({
        event,
        parameters: parser.optionalArguments(() => parseName(parser)),
        body: parseBody(parser),
      });
      continue;
    }
    if (parser.accept("var")) {
      reducer.lines.push({
        kind: "declaration",
        keyword: "var",
        items: parseRepeatedList(parser, () => parseDeclared(parser)),
        span,
      });
    } else if (parser.accept("output")) {
      if (reducer.output) throw new InputError("a reducer has one `output`", span);
      reducer.output = {
        results: parseTuple(parser),
        test: parser.accept("if") ? parseExpression(parser) : undefined,
      };
    } else if (!parser.at(";"))
      parser.fail("`var`, `on`, `output` or `}`", ["var", "on", "output"]);
    if (!parser.at("}")) parser.expect(";");
  }
  return reducer;
}
