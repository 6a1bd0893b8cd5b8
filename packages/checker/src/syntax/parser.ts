import {
  didYouMean,
  InputError,
  type Lookahead,
  MAX_NESTING,
  type Source,
  type Span,
  tooDeep,
} from "@myriad/core";
import { type Token, tokenize } from "./tokens.js";

/** Prefixes bind like `!`, infixes just tighter than `&`, and binders as far right as they can. */
export interface Modalities {
  readonly prefixes: readonly string[];
  readonly infixes?: readonly string[];
  readonly binders?: readonly string[];
}

/** A cursor over tokens. The grammar itself lives with the areas that own it. */
export class Parser {
  private readonly tokens: Lookahead<Token>;
  private position = 0;
  private depth = 0;
  /** The operators that expressions have here, beyond their own. */
  modalities: Modalities | undefined;

  constructor(source: Source) {
    this.tokens = tokenize(source);
  }

  peek(ahead = 0): Token {
    return this.tokens.at(this.position + ahead) ?? this.tokens.last!;
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.position++;
    return token;
  }

  /** Whether a symbol or keyword comes next. Keywords are plain names until a rule asks for one. */
  at(text: string, ahead = 0): boolean {
    const { kind, text: found } = this.peek(ahead);
    return found === text && (kind === "symbol" || kind === "name");
  }

  accept(text: string): boolean {
    return this.at(text) && ++this.position > 0;
  }

  /** Accepts all of a keyword such as "lossy counters", or nothing. */
  acceptWords(keyword: string): boolean {
    const words = keyword.split(" ");
    return (
      words.every((word, ahead) => this.at(word, ahead)) && (this.position += words.length) > 0
    );
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`\`${text}\``, [text]);
  }

  /** Whether nothing, not even a space, separates a token from the one before it. */
  touches(ahead = 0): boolean {
    return this.peek(ahead).start === this.peek(ahead - 1).end;
  }

  get atStatementEnd(): boolean {
    const { kind, startsLine } = this.peek();
    return kind === "end" || startsLine || this.at(";") || this.at("}");
  }

  /** The stretch from `first` to the last token read. */
  since(first: Span): Span {
    return { source: first.source, start: first.start, end: this.peek(-1).end };
  }

  /** One or more items between commas. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** The items of `(a, b)` if it comes next on this line. */
  optionalArguments<Item>(item: () => Item): Item[] | undefined {
    if (this.peek().startsLine || !this.accept("(")) return undefined;
    const items = this.at(")") ? [] : this.list(item);
    if (!this.accept(")")) this.fail("`,` or `)`");
    return items;
  }

  /** Guards the recursion of this parser and of everything that later walks its result. */
  nested<Result>(parse: () => Result): Result {
    if (++this.depth > MAX_NESTING) throw tooDeep(this.peek());
    const result = parse();
    this.depth--;
    return result;
  }

  /** Reads the same text by two grammars. Those that get furthest count, and the others have errors. */
  either<One, Other>(one: () => One, other: () => Other): [One | InputError, Other | InputError] {
    const { position, depth, modalities } = this;
    const attempts = [one, other].map((parse) => {
      Object.assign(this, { position, depth, modalities });
      try {
        return { result: parse(), end: this.position };
      } catch (error) {
        if (error instanceof InputError) return { result: error, end: this.position };
        throw error;
      }
    });
    const end = Math.max(...attempts.map((attempt) => attempt.end));
    const furthest = attempts.filter((attempt) => attempt.end === end);
    if (furthest.every(({ result }) => result instanceof InputError)) throw furthest[0].result;
    Object.assign(this, { position: end, depth, modalities });
    return attempts.map((attempt) => {
      if (attempt.end === end || attempt.result instanceof InputError) return attempt.result;
      const token = this.tokens.at(attempt.end)!;
      return new InputError(`expected the end of the statement, found \`${token.text}\``, token);
    }) as [One | InputError, Other | InputError];
  }

  /** @param keywords What the next word may be a slip for. */
  fail(expected: string, keywords: Iterable<string> = []): never {
    const token = this.peek();
    const found =
      token.kind === "end" ? "the end" : `\`${token.source.text.slice(token.start, token.end)}\``;
    let hint = token.kind === "name" ? didYouMean(token.text, keywords) : undefined;
    if (this.at("=")) hint = "compare with `==`, and assign with `:=`";
    throw new InputError(`expected ${expected}, found ${found}`, token, hint);
  }
}
