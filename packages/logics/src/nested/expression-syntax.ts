import { and, FALSE, InputError, not, or, type Span, TRUE } from "@myriad/core";
import { formatName } from "@myriad/data-words";
import type { Dialect } from "../ltl/grammar.js";
import type { Tokens } from "../tokens.js";
import { type Expression, operandsOf } from "./expressions.js";

/** What the names in an expression stand for. Each method throws an `InputError` to refuse. */
export interface ExpressionVocabulary<Other> {
  /** An event that is no call or return, or an earlier definition. */
  named(name: string, span: Span): Expression<Other>;
  checkBracket(name: string, isCall: boolean, span: Span): void;
}

export type ExpressionTemplate<Scope> = <Other>(
  scope: Scope,
  vocabulary: ExpressionVocabulary<Other>,
) => Expression<Other>;

/** Loosest first. */
const LEVELS = ["|", "&", ".", "@"];
const KEYWORDS = new Set(["true", "false", "wrap"]);

/** Both products are associative, so a long one need not be deep. */
function product<Other>(kind: "concat" | "fill", parts: Expression<Other>[]): Expression<Other> {
  if (parts.length === 1) return parts[0];
  const half = parts.length >> 1;
  return {
    kind,
    left: product(kind, parts.slice(0, half)),
    right: product(kind, parts.slice(half)),
  };
}

/** Reads one expression from the tokens of a host language. @throws InputError */
export function readExpression<Scope>(
  tokens: Tokens,
  dialect: Pick<Dialect<Scope>, "name">,
): ExpressionTemplate<Scope> {
  type Template = ExpressionTemplate<Scope>;
  const name = (what: string): [(scope: Scope) => string, Span] => {
    const first = tokens.peek();
    return [dialect.name(what), tokens.since(first)];
  };
  const atom = (): Template => {
    if (tokens.accept("(")) {
      if (tokens.accept(")")) return () => ({ kind: "empty" });
      const inner = tokens.nested(() => level(0));
      tokens.expect(")");
      return inner;
    }
    if (tokens.accept("true")) return () => TRUE;
    if (tokens.accept("false")) return () => FALSE;
    if (!tokens.at("wrap") || !tokens.at("(", 1)) {
      const [spell, span] = name("an expression");
      return (scope, vocabulary) => vocabulary.named(spell(scope), span);
    }
    const first = tokens.next();
    const brackets = tokens.optionalArguments(() => name("a call or a return"));
    if (brackets?.length !== 2)
      throw new InputError("`wrap` takes a call and a return", tokens.since(first));
    return (scope, vocabulary) => {
      const [call, ret] = brackets.map(([spell, span], at) => {
        vocabulary.checkBracket(spell(scope), at === 0, span);
        return spell(scope);
      });
      return { kind: "wrap", call, return: ret };
    };
  };
  const operand = (): Template => {
    if (tokens.accept("!")) {
      const inner = tokens.nested(operand);
      return (scope, vocabulary) => not(inner(scope, vocabulary));
    }
    const body = atom();
    if (!tokens.at("*")) return body;
    while (tokens.at("*")) tokens.next();
    return (scope, vocabulary) => ({ kind: "star", body: body(scope, vocabulary) });
  };
  const level = (at: number): Template => {
    if (at === LEVELS.length) return operand();
    const templates = [level(at + 1)];
    while (tokens.accept(LEVELS[at])) templates.push(level(at + 1));
    if (templates.length === 1) return templates[0];
    return (scope, vocabulary) => {
      const parts = templates.map((template) => template(scope, vocabulary));
      return at < 2 ? [or, and][at](parts) : product(at === 2 ? "concat" : "fill", parts);
    };
  };
  return level(0);
}

/**
 * The expression in `.myr` syntax.
 *
 * @param nameOf Gives the parts that are to be called by name.
 */
export function formatExpression<Other = never>(
  expression: Expression<Other>,
  nameOf: (part: Expression<Other>) => string | undefined = () => undefined,
): string {
  const print = (part: Expression<Other>, least: number): string => {
    const name = part === expression ? undefined : nameOf(part);
    if (name !== undefined) return formatName(name, KEYWORDS);
    const grouped = (level: number, text: string): string => (level < least ? `(${text})` : text);
    switch (part.kind) {
      case "event":
        return formatName(part.name, KEYWORDS);
      case "empty":
        return "()";
      case "wrap":
        return `wrap(${formatName(part.call)}, ${formatName(part.return)})`;
      case "star":
        return `${print(part.body, LEVELS.length + 1)}*`;
      case "not":
        return grouped(LEVELS.length, `!${print(part.operand, LEVELS.length)}`);
      case "other":
        throw new InputError("a part of this expression cannot be written as an expression");
      default: {
        const level = ["or", "and", "concat", "fill"].indexOf(part.kind);
        const texts = operandsOf(part).map((operand) => print(operand, level));
        return texts.length === 0
          ? `${level === 1}`
          : grouped(level, texts.join(` ${LEVELS[level]} `));
      }
    }
  };
  return print(expression, 0);
}
