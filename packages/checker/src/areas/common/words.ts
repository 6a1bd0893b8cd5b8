import { InputError, type Span } from "@myriad/core";
import { type DataEvent, type DataValue, letter } from "@myriad/data-words";
import type { Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import {
  atName,
  type Expression,
  type Loop,
  type Name,
  parseLoop,
  parseName,
  parseOperand,
  parseSum,
} from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { propositionOf, refuseSecondValue, requireProps } from "./propositions.js";
import { tapesStatement } from "./tapes.js";

type Piece = { readonly span: Span; readonly times?: Expression } & (
  | { readonly event: Name; readonly values?: readonly Expression[] }
  | { readonly props: readonly Name[]; readonly values?: readonly Expression[] }
  | { readonly group: readonly Piece[]; readonly loop?: Loop }
);

function parsePiece(parser: Parser): Piece {
  const first = parser.peek();
  const loop = parser.at("in", 2) ? parseLoop(parser) : undefined;
  let piece;
  if (loop !== undefined || parser.accept("[")) {
    piece = { group: parser.nested(() => parsePieces(parser, true)), loop };
    parser.expect(loop === undefined ? "]" : "}");
  } else if (parser.accept("{")) {
    const props = parser.at("}") ? [] : parser.list(() => parseName(parser, "a proposition"));
    if (!parser.accept("}")) parser.fail("`,` or `}`");
    piece = { props, values: parser.optionalArguments(() => parseSum(parser)) };
  } else {
    const event = parseName(parser, "an event");
    piece = { event, values: parser.optionalArguments(() => parseSum(parser)) };
  }
  const span = parser.since(first);
  return { ...piece, span, times: parser.accept("^") ? parseOperand(parser) : undefined };
}

function parsePieces(parser: Parser, bracketed: boolean): Piece[] {
  const pieces: Piece[] = [];
  const atPiece = (): boolean => atName(parser) || parser.at("[") || parser.at("{");
  while ((bracketed || !parser.atStatementEnd) && atPiece()) {
    if (parser.at("loop")) break;
    pieces.push(parsePiece(parser));
  }
  return pieces;
}

function spellOut(
  pieces: readonly Piece[],
  context: Context,
  scope: Scope,
  word: DataEvent[],
): DataEvent[] {
  const data = (values: readonly Expression[] = []): DataValue[] =>
    values.map((value) => context.datum(scope.constant(value), value.span));
  for (const piece of pieces) {
    const start = word.length;
    if ("event" in piece) {
      const name = scope.spell(piece.event);
      const values = data(piece.values);
      context.findEvents(name, values.length, piece.span);
      word.push({ name, values });
    } else if ("props" in piece) {
      requireProps(context, piece.span);
      refuseSecondValue(piece.values, piece.span);
      const props = piece.props.map((name) => propositionOf(name, context, scope));
      word.push(letter(props, data(piece.values)[0]));
    } else if (piece.loop === undefined) spellOut(piece.group, context, scope, word);
    else scope.repeat(piece.loop, (round) => spellOut(piece.group, context, round, word));
    if (piece.times === undefined) continue;
    const times = scope.integer(piece.times);
    if (times < 0) throw new InputError("a repeat count cannot be negative", piece.times.span);
    const length = (word.length - start) * times;
    scope.expansion.spend(length, piece.times.span);
    for (let copied = start; word.length < start + length; copied++) word.push(word[copied]);
    word.length = start + length;
  }
  return word;
}

export function wordStatement(parser: Parser): Statement {
  const target = parseName(parser);
  parser.expect("=");
  if (parser.at("tapes") && parser.at("(", 1) && parser.at("=", 3))
    return tapesStatement(parser, target);
  const isEmpty = parser.accept("(");
  if (isEmpty) parser.expect(")");
  const prefix = parsePieces(parser, false);
  const marker = parser.peek();
  const loop =
    !parser.atStatementEnd && parser.accept("loop") ? parsePieces(parser, false) : undefined;
  if (!isEmpty && prefix.length === 0 && loop === undefined)
    parser.fail("an event, or `()` for the empty word");
  return {
    phase: "definitions",
    run(context, scope) {
      const finite = spellOut(prefix, context, scope, []);
      const repeated = loop && spellOut(loop, context, scope, []);
      if (repeated?.length === 0)
        throw new InputError("`loop` needs at least one event after it", marker);
      const word = repeated ? { prefix: finite, loop: repeated } : finite;
      context.define(scope.spell(target), { kind: "word", word }, target.span);
    },
  };
}

interface Node {
  readonly label: Piece;
  readonly children: readonly Node[];
}

function parseForest(parser: Parser, bracketed: boolean): Node[] {
  const nodes: Node[] = [];
  do {
    if (parser.at("[") || parser.at("in", 2)) parser.fail("a node");
    const label = parsePiece(parser);
    const isParent = !parser.peek().startsLine && parser.accept("[");
    nodes.push({ label, children: isParent ? parser.nested(() => parseForest(parser, true)) : [] });
    if (isParent) parser.expect("]");
  } while ((bracketed || !parser.atStatementEnd) && (atName(parser) || parser.at("{")));
  return nodes;
}

export function treeStatement(parser: Parser): Statement {
  const target = parseName(parser);
  parser.expect("=");
  const roots = parseForest(parser, false);
  return {
    phase: "definitions",
    run(context, scope) {
      const nodes: DataEvent[] = [];
      const parents: number[] = [];
      const add = ({ label, children }: Node, parent: number): void => {
        if (label.times) throw new InputError("a node cannot be repeated", label.span);
        spellOut([label], context, scope, nodes);
        const own = parents.push(parent) - 1;
        for (const child of children) add(child, own);
      };
      for (const root of roots) add(root, -1);
      context.define(scope.spell(target), { kind: "tree", tree: { nodes, parents } }, target.span);
    },
  };
}
