import { InputError, type Source, type Span, tooDeep } from "@myriad/core";

const BLANK = /\s+|#.*|\/\*[^]*?\*\//y;
const TOKEN =
  /m2l-(?:str|tree)|[\w'@$]+|"[^"\r\n]*"|<=>|\.\.\.|->|=>|[<>~]=|\/(?!\*)|[-%&()*+,.:;<=>[\\\]^{|}~]|$/y;
const MAX_NESTING = 400;

const KEYWORDS = new Set(
  `all0 all1 all2 allpos assert const const_tree defaultwhere1 defaultwhere2 empty ex0 ex1 ex2 execute
  export false guide import in in_state_space include inter lastpos let0 let1 let2 macro max min notin
  pred prefix restrict root sometype sub succ tree tree_root true type union universe var0 var1 var2
  variant verify where ws1s ws2s`.split(/\s+/),
);

/** The tokens of one MONA file. */
export class Scanner {
  /** The next token, or "" at the end. */
  token = "";
  private start = 0;
  private end = 0;
  private depth = 0;

  constructor(readonly source: Source) {
    this.next();
  }

  get span(): Span {
    return { source: this.source, start: this.start, end: this.end };
  }

  get atNumber(): boolean {
    return /^\d+$/.test(this.token);
  }

  get atName(): boolean {
    return /^[\w'@$]+$/.test(this.token) && !this.atNumber && !KEYWORDS.has(this.token);
  }

  next(): string {
    const { token, source } = this;
    let start = (BLANK.lastIndex = this.end);
    while (BLANK.test(source.text)) start = BLANK.lastIndex;
    TOKEN.lastIndex = start;
    if (!TOKEN.test(source.text)) {
      const stray = String.fromCodePoint(source.text.codePointAt(start)!);
      const opened = { "/": "comment", '"': "string" }[stray];
      const message = opened ? `this ${opened} is never closed` : `unexpected \`${stray}\``;
      throw new InputError(message, { source, start, end: start + 1 });
    }
    this.token = source.text.slice(start, TOKEN.lastIndex);
    this.start = this.token === "" ? this.end : start;
    this.end = this.start + this.token.length;
    return token;
  }

  accept(token: string): boolean {
    return this.token === token && this.next() !== "";
  }

  expect(token: string): void {
    if (!this.accept(token)) this.fail(`\`${token}\``);
  }

  name(): string {
    return this.atName ? this.next() : this.fail("a name");
  }

  string(): string {
    return this.token[0] === '"' ? this.next().slice(1, -1) : this.fail("a file name in quotes");
  }

  bits(): string {
    return /^[01]+$/.test(this.token) ? this.next() : this.fail("a path of 0s and 1s");
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** Guards the recursion of the parser and of everything that later walks its result. */
  nested<Result>(parse: () => Result): Result {
    if (++this.depth > MAX_NESTING) throw tooDeep(this.span, MAX_NESTING);
    const result = parse();
    this.depth--;
    return result;
  }

  fail(expected: string): never {
    const found = this.token === "" ? "the end" : `\`${this.token.slice(0, 40)}\``;
    throw new InputError(`expected ${expected}, found ${found}`, this.span);
  }
}
