import { InputError, Rational, refuseLongNumber, type Span } from "@myriad/core";
import { type DataValue, dataValue } from "@myriad/data-words";
import type { Dialect } from "../ltl/grammar.js";
import type { Tokens } from "../tokens.js";

type Spelling<Scope> = (scope: Scope) => string;

/** A formula or term as it was written. Its names are spelled out in a scope of the host language. */
export type Syntax<Scope> = { readonly span: Span } & (
  | { readonly kind: "literal"; readonly value: DataValue }
  | { readonly kind: "truth"; readonly value: boolean }
  | {
      readonly kind: "name";
      readonly name: Spelling<Scope>;
      readonly operands?: readonly Syntax<Scope>[];
    }
  /** `!` and `-` may have one operand, `&` and `|` any number, and the others two. */
  | {
      readonly kind: "operation";
      readonly operator: string;
      readonly operands: readonly Syntax<Scope>[];
    }
  | {
      readonly kind: "quantifier";
      readonly quantifier: string;
      readonly sort?: "set" | "chain";
      readonly variable: Spelling<Scope>;
      /** The options of `most`. */
      readonly ratio?: Syntax<Scope>;
      readonly among?: Syntax<Scope>;
      readonly body: Syntax<Scope>;
    }
  | {
      readonly kind: "for";
      readonly rounds: (scope: Scope) => readonly Scope[];
      readonly body: Syntax<Scope>;
    }
);

export const COMPARATORS = ["==", "!=", "<", "<=", ">", ">="];

/** Loosest first. */
const LEVELS = [
  ["<->"],
  ["->"],
  ["|"],
  ["&"],
  [...COMPARATORS, "~", "in"],
  ["+", "-"],
  ["*", "/", "%"],
];
const COMPARISON = 4;

/** Whether `exists x.`, `forall set X.` or the like comes next. */
export function atQuantifier(tokens: Tokens): boolean {
  if (!["exists", "forall", "most"].some((word) => tokens.at(word))) return false;
  const { kind, startsLine } = tokens.peek(1);
  return (
    /name|quoted/.test(kind) && !startsLine && !["in", "do"].some((word) => tokens.at(word, 1))
  );
}

/** Reads an `mso` formula or the body of a predicate, as far as it goes. @throws InputError */
export function readSyntax<Scope>(
  tokens: Tokens,
  dialect: Pick<Dialect<Scope>, "name" | "loop">,
): Syntax<Scope> {
  type Node = Syntax<Scope>;
  const inner = (level: number): Node => tokens.nested(() => expression(level));
  const operation = (operator: string, operands: Node[], first: Span): Node => ({
    kind: "operation",
    operator,
    operands,
    span: tokens.since(first),
  });

  const share = (): { ratio?: Node; among?: Node } => {
    const options: { ratio?: Node; among?: Node } = {};
    tokens.list(() => {
      const name =
        (["ratio", "among"] as const).find((word) => !options[word] && tokens.accept(word)) ??
        tokens.fail("`ratio` or `among`, each at most once");
      options[name] = inner(0);
    });
    tokens.expect("]");
    return options;
  };

  const quantified = (): Node => {
    const first = tokens.next();
    const isSorted = /name|quoted/.test(tokens.peek(1).kind);
    const sort = (["set", "chain"] as const).find((word) => isSorted && tokens.accept(word));
    const rest = (): Node => {
      const variable = dialect.name("a variable");
      const options = first.text === "most" && tokens.accept("[") ? share() : {};
      const isLast = !tokens.accept(",");
      if (isLast) tokens.expect(".");
      const body = isLast ? inner(0) : tokens.nested(rest);
      return {
        kind: "quantifier",
        quantifier: first.text,
        sort,
        variable,
        ...options,
        body,
        span: tokens.since(first),
      };
    };
    return rest();
  };

  const operand = (): Node => {
    const first = tokens.peek();
    if (tokens.accept("!")) return operation("!", [inner(COMPARISON)], first);
    if (tokens.accept("-")) return operation("-", [inner(LEVELS.length)], first);
    if (tokens.accept("(")) {
      const result = inner(0);
      tokens.expect(")");
      return result;
    }
    if (first.kind === "string") return { kind: "literal", value: tokens.next().text, span: first };
    if (first.kind === "number") {
      refuseLongNumber(first.text.length, () => first);
      return {
        kind: "literal",
        value: dataValue(Rational.parse(tokens.next().text)!),
        span: first,
      };
    }
    if (tokens.accept("true") || tokens.accept("false")) {
      return { kind: "truth", value: first.text === "true", span: first };
    }
    if (atQuantifier(tokens)) return quantified();
    const rounds = dialect.loop?.();
    if (rounds !== undefined) {
      const body = inner(0);
      tokens.expect("}");
      return { kind: "for", rounds, body, span: tokens.since(first) };
    }
    const name = dialect.name("a formula or a value");
    const operands = tokens.optionalArguments(() => inner(0));
    return { kind: "name", name, operands, span: tokens.since(first) };
  };

  const expression = (level: number): Node => {
    if (level === LEVELS.length) return operand();
    const first = tokens.peek();
    const continuing = (left: Node): Node => {
      const operator = LEVELS[level].find((symbol) => tokens.accept(symbol));
      if (operator === undefined) return left;
      if (operator === "&" || operator === "|") {
        const operands = [left];
        do operands.push(expression(level + 1));
        while (tokens.accept(operator));
        return operation(operator, operands, first);
      }
      return tokens.nested(() => {
        const right = expression(operator === "->" ? level : level + 1);
        if (level === COMPARISON && LEVELS[level].some((symbol) => tokens.at(symbol))) {
          throw new InputError("comparisons do not chain", tokens.peek(), "write `a < b & b < c`");
        }
        return continuing(operation(operator, [left, right], first));
      });
    };
    return continuing(expression(level + 1));
  };
  return expression(0);
}
