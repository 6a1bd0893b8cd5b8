import { InputError, type Source, type Span } from "@myriad/core";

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

const MAX_NESTING = 200;

/** Splits a text by a sticky pattern with a group named `blank` and one for each kind of token. */
export function scan(source: Source, pattern: RegExp, unquote: (token: Token) => string): Tokens {
  const all: Token[] = [];
  let [start, startsLine] = [0, false];
  while (start < source.text.length) {
    pattern.lastIndex = start;
    const groups = Object.entries(pattern.exec(source.text)?.groups ?? {});
    const [kind, text] = groups.find(([, found]) => found !== undefined) ?? [];
    if (text === undefined) {
      const stray = String.fromCodePoint(source.text.codePointAt(start)!);
      throw new InputError(`unexpected \`${stray}\``, { source, start, end: start + 1 });
    }
    const token = { source, start, end: (start += text.length), kind, text, startsLine } as Token;
    startsLine = kind === "blank" && (startsLine || text.includes("\n"));
    if (kind === "string" || kind === "quoted") all.push({ ...token, text: unquote(token) });
    else if (kind !== "blank") all.push(token);
  }
  const end = all.at(-1)?.end ?? 0;
  const last: Token = { source, start: end, end, kind: "end", text: "", startsLine };
  let [index, depth] = [0, 0];
  const tokens: Tokens = {
    peek: (ahead = 0) => all[index + ahead] ?? last,
    next: () => all[index++] ?? last,
    at: (text, ahead) =>
      tokens.peek(ahead).text === text && /symbol|name/.test(tokens.peek(ahead).kind),
    accept: (text) => tokens.at(text) && ++index > 0,
    expect: (text) => void (tokens.accept(text) || tokens.fail(`\`${text}\``)),
    since: (first) => ({ source, start: first.start, end: tokens.peek(-1).end }),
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
      if (depth++ === MAX_NESTING) tokens.fail(`at most ${MAX_NESTING} levels of nesting`);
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
