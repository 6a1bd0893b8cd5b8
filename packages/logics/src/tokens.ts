import {
  InputError,
  Lookahead,
  MAX_NESTING,
  refuseLongNumber,
  type Source,
  type Span,
  tooDeep,
} from "@myriad/core";

export interface Token extends Span {
  readonly kind: "name" | "quoted" | "number" | "string" | "symbol" | "end";
  readonly text: string;
  readonly startsLine: boolean;
}

/** What the grammars need of a token stream. A host language may bring its own. */
export interface Tokens {
  peek(ahead?: number): Token;
  next(): Token;
  at(text: string, ahead?: number): boolean;
  accept(text: string): boolean;
  expect(text: string): void;
  since(first: Span): Span;
  list<Item>(item: () => Item): Item[];
  optionalArguments<Item>(item: () => Item): Item[] | undefined;
  nested<Result>(parse: () => Result): Result;
  fail(expected: string): never;
}

const KINDS = ["blank", "name", "symbol", "number", "string", "quoted"] as const;

/** Splits a text by a sticky pattern with a group named `blank` and one for each kind of token. */
export function scan(source: Source, pattern: RegExp, unquote: (token: Token) => string): Tokens {
  let position = 0;
  let last: Token;
  const all = new Lookahead((): Token | undefined => {
    let [start, startsLine] = [position, false];
    while (start < source.text.length) {
      pattern.lastIndex = start;
      const groups = pattern.exec(source.text)?.groups ?? {};
      const kind = KINDS.find((one) => groups[one] !== undefined);
      if (kind === undefined) {
        const stray = String.fromCodePoint(source.text.codePointAt(start)!);
        throw new InputError(`unexpected \`${stray}\``, { source, start, end: start + 1 });
      }
      const text = groups[kind];
      if (kind !== "blank") {
        const token = { source, start, end: start + text.length, kind, text, startsLine };
        if (kind === "number") refuseLongNumber(text.length, () => token);
        if (kind === "string" || kind === "quoted") token.text = unquote(token);
        position = token.end;
        return token;
      }
      startsLine ||= text.includes("\n");
      start += text.length;
    }
    last = { source, start: position, end: position, kind: "end", text: "", startsLine };
    return undefined;
  });
  let [index, depth] = [0, 0];
  const tokens: Tokens = {
    peek: (ahead = 0) => all.at(index + ahead) ?? last,
    next: () => all.at(index++) ?? last,
    at: (text, ahead) =>
      tokens.peek(ahead).text === text && /symbol|name/.test(tokens.peek(ahead).kind),
    accept: (text) => tokens.at(text) && ++index > 0,
    expect: (text) => void (tokens.accept(text) || tokens.fail(`\`${text}\``)),
    since: (first) => ({
      source,
      start: first.start,
      end: (all.at(index - 1) ?? tokens.peek()).end,
    }),
    list(item) {
      const items = [];
      do items.push(item());
      while (tokens.accept(","));
      return items;
    },
    optionalArguments(item) {
      if (!tokens.accept("(")) return undefined;
      const items = tokens.at(")") ? [] : tokens.list(item);
      tokens.expect(")");
      return items;
    },
    nested(parse) {
      if (depth++ === MAX_NESTING) throw tooDeep(tokens.peek());
      const result = parse();
      depth--;
      return result;
    },
    fail(expected) {
      const token = tokens.peek();
      const found = token === last ? "the end" : `\`${token.text}\``;
      throw new InputError(`expected ${expected}, found ${found}`, token);
    },
  };
  return tokens;
}

const MAX_SIZE = 20_000;

/** Counts the parts of one formula, since definitions that use each other can double it each time. */
export function sizeGuard(): (span: Span) => void {
  let size = 0;
  return (span) => {
    if (++size > MAX_SIZE) {
      throw new InputError(`this expands to a formula of more than ${MAX_SIZE} parts`, span);
    }
  };
}
