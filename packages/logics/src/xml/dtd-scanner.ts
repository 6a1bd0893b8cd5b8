import { InputError, type Source } from "@myriad/core";
import { NAME } from "./names.js";

const DEEPEST_ENTITY = 32;
const MOST_EXPANDED_CHARACTERS = 2_000_000;

const PREDEFINED = { lt: "&#60;", gt: ">", amp: "&#38;", quot: '"', apos: "'" };

/** Reads the text of a DTD, and that of its parameter entities where it refers to them. */
export class DtdScanner {
  /** By `%name` or `&name`. An external one has no text, and none is ever fetched. */
  readonly entities = new Map<string, string | undefined>(
    Object.entries(PREDEFINED).map(([name, text]) => [`&${name}`, text]),
  );
  private readonly inputs: { readonly text: string; readonly entity?: string; at: number }[];
  private readonly reference = new RegExp(`%${NAME};`, "uy");
  private readonly references = new RegExp(
    `&#x[0-9a-fA-F]+;|&#\\d+;|[%&]${NAME};|[<&]|\\r\\n|\\s`,
    "gu",
  );
  private expanded = 0;
  /** Where the latest token, or the reference that it came from, begins in the file. */
  private start = 0;

  constructor(private readonly source: Source) {
    this.inputs = [{ text: source.text, at: 0 }];
  }

  fail(message: string, hint?: string): never {
    const { source, start } = this;
    throw new InputError(message, { source, start, end: this.inputs[0].at }, hint);
  }

  expected(what: string): never {
    const found = this.take(/[^\s>]{1,20}|>/uy);
    return this.fail(`expected ${what}, found ${found ? `\`${found}\`` : "the end"}`);
  }

  get isAtEnd(): boolean {
    this.skipBlanks();
    return this.inputs[0].at === this.source.text.length && this.inputs.length === 1;
  }

  /** The next token, if a sticky pattern matches it. */
  take(pattern: RegExp): string | undefined {
    this.skipBlanks();
    return this.takeHere(pattern);
  }

  /** As `take`, with no blank before it. */
  takeHere(pattern: RegExp): string | undefined {
    const input = this.inputs.at(-1)!;
    pattern.lastIndex = input.at;
    const [text] = pattern.exec(input.text) ?? [];
    input.at += text?.length ?? 0;
    return text;
  }

  need(pattern: RegExp, what: string): string {
    return this.take(pattern) ?? this.expected(what);
  }

  /** The text between quotes, as it stands. */
  quoted(): string {
    return this.need(/"[^"]*"|'[^']*'/y, "a text in quotes").slice(1, -1);
  }

  /** A literal with its references replaced: those to parameter entities, or else to general ones. */
  resolve(literal: string, sign: "%" | "&", open: readonly string[] = []): string {
    return literal.replace(this.references, (found) => {
      if (found.startsWith("&#")) return this.character(found);
      if (/^[ \t\r\n]+$/.test(found)) return sign === "&" ? " " : found;
      if (found === "&" || (found === "<" && sign === "&"))
        this.fail(`a bare \`${found}\` cannot stand in this text`);
      if (found[0] !== sign) return found;
      const entity = found.slice(0, -1);
      const text = this.textOf(entity, open);
      // A parameter entity was resolved when it was declared.
      return sign === "%" ? text : this.resolve(text, sign, [...open, entity]);
    });
  }

  private character(reference: string): string {
    const code = Number(`0${reference.slice(2, -1)}`);
    if (code === 0 || code > 0x10ffff) this.fail(`\`${reference}\` is no character`);
    return String.fromCodePoint(code);
  }

  private textOf(entity: string, open: readonly (string | undefined)[]): string {
    if (!this.entities.has(entity)) this.fail(`the entity \`${entity};\` is not declared`);
    const text = this.entities.get(entity);
    if (text === undefined)
      this.fail(
        `\`${entity};\` is an external entity, and those are never loaded`,
        "paste its text in place of the reference",
      );
    if (open.includes(entity)) this.fail(`the entity \`${entity};\` refers to itself`);
    if (open.length > DEEPEST_ENTITY) this.fail(`entities nest more than ${DEEPEST_ENTITY} deep`);
    // An empty entity also costs something, since it can be referred to without end.
    this.expanded += text.length + 8;
    if (this.expanded > MOST_EXPANDED_CHARACTERS)
      this.fail(`entity expansion passes the limit of ${MOST_EXPANDED_CHARACTERS} characters`);
    return text;
  }

  private skipBlanks(): void {
    const { inputs } = this;
    for (;;) {
      this.takeHere(/\s+/y);
      const { text, at } = inputs.at(-1)!;
      if (inputs.length === 1) this.start = at;
      const entity = this.takeHere(this.reference)?.slice(0, -1);
      if (entity !== undefined) {
        const open = inputs.map((input) => input.entity);
        inputs.push({ text: this.textOf(entity, open), entity, at: 0 });
      } else if (at === text.length && inputs.length > 1) inputs.pop();
      else return;
    }
  }
}
