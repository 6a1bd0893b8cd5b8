import {
  InputError,
  MAX_NESTING,
  Rational,
  refuseLongNumber,
  type Span,
  tooDeep,
} from "@myriad/core";
import { type DataValue, dataValue } from "@myriad/data-words";
import { atQuantifier, readSyntax, type Syntax } from "@myriad/logics/mso";
import type { Scope } from "../elaboration/scope.js";
import type { Modalities, Parser } from "./parser.js";
import { stepAhead } from "./steps.js";

/** A name, in pieces if numbers are spliced into it. */
export interface Name {
  readonly kind: "name";
  readonly parts: readonly (string | Expression)[];
  /** The name's text if it could be a keyword: it has neither backticks nor splices. */
  readonly word?: string;
  /** Set for `c[]` and `c[d]`, whose last part is then "[]". */
  readonly index?: { readonly by?: Name };
  readonly span: Span;
}

export interface Loop {
  readonly variable: string;
  readonly from: Expression;
  readonly to: Expression;
  readonly span: Span;
  /** The loops directly inside its block, by where each starts. */
  readonly inner: Map<number, Loop>;
}

export type Expression =
  | Name
  | ({ readonly span: Span } & (
      | { readonly kind: "literal"; readonly value: DataValue }
      | {
          readonly kind: "call";
          readonly callee: Name;
          readonly operands: readonly Expression[];
          /** Set if it is written as an operator: `empty s`, `peek s A(x)`, or a modality. */
          readonly operator?: string;
        }
      | { readonly kind: "prefix"; readonly operator: "!" | "-"; readonly operand: Expression }
      | { readonly kind: "primed"; readonly operand: Name }
      | {
          readonly kind: "junction";
          readonly operator: "&" | "|";
          readonly operands: readonly Expression[];
        }
      | {
          readonly kind: "binary";
          readonly operator: string;
          readonly left: Expression;
          readonly right: Expression;
        }
      | { readonly kind: "quantified"; readonly syntax: Syntax<Scope> }
      | { readonly kind: "for"; readonly loop: Loop; readonly body: Expression }
    ));

export const COMPARATORS = ["==", "!=", "<", "<=", ">", ">="];
export const ARITHMETIC = ["+", "-", "*", "/", "%"];

/** Loosest first. */
const LEVELS = [["<->"], ["->"], ["|"], ["&"], COMPARATORS, ["+", "-"], ["*", "/", "%"]];
const COMPARISON = LEVELS.indexOf(COMPARATORS);

/** The expressions directly inside one. */
export function operandsOf(expression: Expression): readonly Expression[] {
  if ("operands" in expression) return expression.operands;
  if ("left" in expression) return [expression.left, expression.right];
  if ("operand" in expression) return [expression.operand];
  return "body" in expression ? [expression.body] : [];
}

export function atName(parser: Parser, ahead = 0): boolean {
  const { kind } = parser.peek(ahead);
  return kind === "name" || kind === "quoted";
}

export function parseName(parser: Parser, what = "a name"): Name {
  if (!atName(parser)) parser.fail(what);
  const first = parser.next();
  const parts: (string | Expression)[] = [first.text];
  // A brace at the end of a line opens a block even without a space before it.
  while (parser.at("{") && parser.touches() && !parser.peek(1).startsLine) {
    parser.next();
    parts.push(parseSum(parser));
    if (!parser.accept("}")) {
      throw new InputError(
        "expected `}` to end the splice",
        parser.peek(),
        "a block's `{` follows a space",
      );
    }
    while (/name|number/.test(parser.peek().kind) && parser.touches())
      parts.push(parser.next().text);
  }
  const word = first.kind === "name" && parts.length === 1 ? first.text : undefined;
  return { kind: "name", parts, word, span: parser.since(first) };
}

function atIndex(parser: Parser, ahead = 0): boolean {
  const isClosed =
    parser.at("]", ahead + 1) || (atName(parser, ahead + 1) && parser.at("]", ahead + 2));
  return parser.at("[", ahead) && parser.touches(ahead) && isClosed && !parser.modalities;
}

/** The name with its `[]` or `[d]`, if that comes next. */
export function withIndex(parser: Parser, name: Name): Name {
  if (!atIndex(parser)) return name;
  parser.next();
  const by = parser.at("]") ? undefined : parseName(parser);
  parser.next();
  return {
    kind: "name",
    parts: [...name.parts, "[]"],
    index: { by },
    span: parser.since(name.span),
  };
}

/** A name or a number, as locations and messages have. */
export function parseLabel(parser: Parser, what: string): Name {
  const { kind, text } = parser.peek();
  if (kind !== "number") return parseName(parser, what);
  return { kind: "name", parts: [text.replace(/^0+(?=\d)/, "")], span: parser.next() };
}

/** A name, or `process.name` without spaces, which is read as one name. */
function parseQualifiedName(parser: Parser): Name {
  const owner = parseName(parser, "a value");
  if (!parser.at(".") || !parser.touches() || !parser.touches(1)) return owner;
  parser.next();
  const { parts } = parseLabel(parser, "a location or variable");
  return { kind: "name", parts: [...owner.parts, ".", ...parts], span: parser.since(owner.span) };
}

/** The head of `for i in 1..N {`, if one comes next. The caller reads the block. */
export function parseLoop(parser: Parser): Loop | undefined {
  if (!parser.at("for") || !atName(parser, 1) || parser.peek(1).startsLine) return undefined;
  const first = parser.next();
  const variable = parser.next().text;
  parser.expect("in");
  const from = parseSum(parser);
  parser.expect("..");
  const to = parseSum(parser);
  const span = parser.since(first);
  parser.expect("{");
  return nest(parser, { variable, from, to, span, inner: new Map() });
}

/** The loops around a parser's place, each with where its block ends. */
const openLoops = new WeakMap<Parser, (readonly [Loop, number])[]>();

/** Notes a loop in the one around it. Each grammar reads its own blocks, so this goes by the braces. */
function nest(parser: Parser, loop: Loop): Loop {
  const { start } = loop.span;
  let ahead = 0;
  for (
    let depth = 1;
    depth > 0 && depth <= MAX_NESTING && parser.peek(ahead).kind !== "end";
    ahead++
  )
    depth += Number(parser.at("{", ahead)) - Number(parser.at("}", ahead));
  const around = (openLoops.get(parser) ?? []).filter(
    ([{ span }, end]) => span.start < start && start < end,
  );
  around.at(-1)?.[0].inner.set(start, loop);
  openLoops.set(parser, [...around, [loop, parser.peek(ahead - 1).end]]);
  return loop;
}

function operation(
  parser: Parser,
  first: Span,
  keyword: Span & { text: string },
  operands: Expression[],
): Expression {
  const callee: Name = { kind: "name", parts: [keyword.text], span: keyword };
  return { kind: "call", callee, operands, operator: keyword.text, span: parser.since(first) };
}

/** The words that can follow a whole expression, and so are never taken for the name of a stack. */
const FOLLOWERS =
  /^(on|if|do|within|is|satisfies|implies|equivalent|accepts|rejects|maps|reaches|never|[UWRS])$/;

function parseStackTest(parser: Parser): Expression | undefined {
  const stack = parser.peek(1);
  const namesStack =
    atName(parser, 1) &&
    !stack.startsLine &&
    !(stack.kind === "name" && FOLLOWERS.test(stack.text));
  if (!namesStack || !(parser.at("empty") || parser.at("peek"))) return undefined;
  const keyword = parser.next();
  const operands: Expression[] = [parseName(parser)];
  if (keyword.text === "peek") operands.push(parseCell(parser));
  return operation(parser, keyword, keyword, operands);
}

/** A stack symbol, as a name or as a call with its values. */
export function parseCell(parser: Parser): Expression {
  if (parser.atStatementEnd) parser.fail("a stack symbol");
  const callee = parseLabel(parser, "a stack symbol");
  const operands = parser.optionalArguments(() => parser.nested(() => parseSum(parser)));
  return operands ? { kind: "call", callee, operands, span: parser.since(callee.span) } : callee;
}

function parseModality(parser: Parser): Expression | undefined {
  const { prefixes = [], binders = [] } = parser.modalities ?? {};
  const keyword = parser.peek();
  if (binders.some((word) => parser.at(word)) && atName(parser, 1)) {
    parser.next();
    const names = parser.list(() => parseName(parser));
    parser.expect(".");
    return operation(parser, keyword, keyword, [
      ...names,
      parser.nested(() => parseExpression(parser)),
    ]);
  }
  const step = stepAhead(parser);
  if (step !== undefined) {
    step.forEach(() => parser.next());
    const operator = { ...parser.since(keyword), text: step.join("") };
    return operation(parser, keyword, operator, [
      parser.nested(() => parseLevel(parser, COMPARISON)),
    ]);
  }
  const { kind, text } = parser.peek(1);
  const hasOperand =
    kind === "symbol" ? /^[(!-]$/.test(text) || stepAhead(parser, 1) !== undefined : kind !== "end";
  if (!hasOperand || !prefixes.some((word) => parser.accept(word))) return undefined;
  return operation(parser, keyword, keyword, [parser.nested(() => parseLevel(parser, COMPARISON))]);
}

function parseConjunct(parser: Parser): Expression {
  const first = parser.peek();
  const left = parseLevel(parser, COMPARISON);
  const keyword = parser.peek();
  if (!parser.modalities?.infixes?.some((word) => parser.accept(word))) return left;
  return operation(parser, first, keyword, [left, parser.nested(() => parseConjunct(parser))]);
}

/** An expression that may have temporal operators. */
export function parseModal(parser: Parser, modalities: Modalities): Expression {
  parser.modalities = modalities;
  const expression = parseExpression(parser);
  parser.modalities = undefined;
  return expression;
}

export function roundsOf(loop: Loop, scope: Scope): Scope[] {
  const rounds: Scope[] = [];
  scope.repeat(loop, (round) => rounds.push(round));
  return rounds;
}

/** A name's text, in which `c[d]` keeps the name of its value. */
export function spellIndexed(name: Name, scope: Scope): string {
  const [text, by] = [scope.spell(name), name.index?.by];
  return by ? `${text.slice(0, -1)}${scope.spell(by)}]` : text;
}

/** An `mso` formula, or a condition on values with quantifiers. */
export function parseFormula(parser: Parser): Syntax<Scope> {
  return readSyntax<Scope>(parser, {
    name(what) {
      const name = withIndex(parser, parseName(parser, what));
      return (scope) => spellIndexed(name, scope);
    },
    loop() {
      const loop = parseLoop(parser);
      return loop && ((scope) => roundsOf(loop, scope));
    },
  });
}

export function parseOperand(parser: Parser): Expression {
  const special = parseStackTest(parser) ?? parseModality(parser);
  if (special !== undefined) return special;
  const first = parser.peek();
  const inner = (level: number): Expression => parser.nested(() => parseLevel(parser, level));
  if (parser.accept("!") || parser.accept("-")) {
    const operator = first.text as "!" | "-";
    const operand = inner(operator === "!" ? COMPARISON : LEVELS.length);
    return { kind: "prefix", operator, operand, span: parser.since(first) };
  }
  if (parser.accept("(")) {
    const expression = inner(0);
    parser.expect(")");
    return expression;
  }
  if (first.kind === "string") return { kind: "literal", value: parser.next().text, span: first };
  if (first.kind === "number") {
    refuseLongNumber(first.text.length, () => first);
    return { kind: "literal", value: dataValue(Rational.parse(parser.next().text)!), span: first };
  }
  if (
    !parser.modalities &&
    atQuantifier(parser) &&
    [2, 3].some(
      (ahead) => parser.at(".", ahead) || (parser.at(",", ahead) && parser.at(".", ahead + 2)),
    )
  ) {
    return { kind: "quantified", syntax: parseFormula(parser), span: parser.since(first) };
  }
  const loop = parser.nested(() => parseLoop(parser));
  if (loop !== undefined) {
    const body = inner(0);
    parser.expect("}");
    return { kind: "for", loop, body, span: parser.since(first) };
  }
  if (parser.at("all") && atName(parser, 1) && atIndex(parser, 2))
    return operation(parser, first, parser.next(), [inner(COMPARISON)]);
  const name = withIndex(
    parser,
    parser.nested(() => parseQualifiedName(parser)),
  );
  if (parser.accept("'")) return { kind: "primed", operand: name, span: parser.since(first) };
  const operands = parser.optionalArguments(() => inner(0));
  return operands ? { kind: "call", callee: name, operands, span: parser.since(first) } : name;
}

function parseLevel(parser: Parser, level: number): Expression {
  if (level === LEVELS.length) return parseOperand(parser);
  const first = parser.peek();
  const tighter = (): Expression =>
    level + 1 === COMPARISON ? parseConjunct(parser) : parseLevel(parser, level + 1);
  const continuing = (left: Expression): Expression => {
    const operator = LEVELS[level].find((symbol) => parser.accept(symbol));
    if (operator === undefined) return left;
    if (operator === "&" || operator === "|") {
      const operands = [left];
      do operands.push(tighter());
      while (parser.accept(operator));
      return { kind: "junction", operator, operands, span: parser.since(first) };
    }
    return parser.nested(() => {
      const right = parseLevel(parser, operator === "->" ? level : level + 1);
      if (level === COMPARISON && COMPARATORS.some((symbol) => parser.at(symbol))) {
        throw new InputError("comparisons do not chain", parser.peek(), "write `a < b & b < c`");
      }
      return continuing({ kind: "binary", operator, left, right, span: parser.since(first) });
    });
  };
  return continuing(tighter());
}

export function parseExpression(parser: Parser): Expression {
  return parseLevel(parser, 0);
}

/** An arithmetic expression, which ends before any comparison or connective. */
export function parseSum(parser: Parser): Expression {
  return parseLevel(parser, COMPARISON + 1);
}

/** `(a, b)`, or one sum. */
export function parseTuple(parser: Parser): Expression[] {
  let [depth, isTuple] = [0, false];
  for (let ahead = 0; ahead === 0 || (depth > 0 && parser.peek(ahead).kind !== "end"); ahead++) {
    depth += Number(parser.at("(", ahead)) - Number(parser.at(")", ahead));
    if (depth > MAX_NESTING) throw tooDeep(parser.peek(ahead));
    isTuple ||= depth === 1 && parser.at(",", ahead);
  }
  if (!isTuple) return [parseSum(parser)];
  parser.next();
  const items = parser.list(() => parseSum(parser));
  parser.expect(")");
  return items;
}

export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end).replace(/\s*\n\s*/g, " ");
}
