import { InputError, type Source, type Span, unknownName } from "../diagnostics.js";

// Most elements are bare leaves. Sharing these spares the collector two objects for each.
const NO_CHILDREN: readonly XmlElement[] = [];
export const NO_ATTRIBUTES = Object.create(null) as Record<string, string>;

export const MAX_XML_DEPTH = 1000;

/** An element that knows where it stands, so that a reader's complaints are located. */
export class XmlElement {
  children: readonly XmlElement[] = NO_CHILDREN;
  /** The character data of an element without children, with entities resolved. */
  text = "";

  constructor(
    readonly name: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    private readonly source: Source,
    private readonly tagEnd: number,
  ) {}

  append(child: XmlElement): void {
    if (this.children === NO_CHILDREN) this.children = [child];
    else (this.children as XmlElement[]).push(child);
  }

  /** The opening tag. */
  get span(): Span {
    const start = this.source.text.lastIndexOf("<", this.tagEnd - 1);
    return { source: this.source, start, end: this.tagEnd };
  }

  /** A stretch of `text`, or the opening tag if a comment or CDATA section comes before it. */
  textSpan(start: number, end: number): Span {
    const { text } = this.source;
    const rawOffset = (offset: number): number => {
      let raw = this.tagEnd;
      for (let index = 0; index < offset && text[raw] !== "<"; index++) {
        if (text[raw] === "&") raw = text.indexOf(";", raw) + 1;
        else raw += text.startsWith("\r\n", raw) ? 2 : 1;
      }
      return raw;
    };
    const raw = rawOffset(start);
    if (text.startsWith("<!", raw)) return this.span;
    return { source: this.source, start: raw, end: rawOffset(end) };
  }

  /** An attribute's value in the source, or the opening tag if it is absent. */
  attributeSpan(name: string): Span {
    const { source, start, end } = this.span;
    for (const match of source.text.slice(start, end).matchAll(/([^\s=]+)\s*=\s*(["'])(.*?)\2/gs)) {
      const valueEnd = start + match.index + match[0].length - 1;
      if (match[1] === name) return { source, start: valueEnd - match[3].length, end: valueEnd };
    }
    return this.span;
  }

  /** A required attribute, trimmed. */
  attribute(name: string): string {
    const value = this.attributes[name]?.trim();
    if (value) return value;
    throw new InputError(`<${this.name}> needs the attribute \`${name}\``, this.span);
  }

  /** Refuses children of any other name, so that a slip cannot drop part of a model unseen. */
  allowOnly(...names: string[]): this {
    for (const child of this.children) {
      if (names.includes(child.name)) continue;
      throw unknownName(`element in <${this.name}>:`, child.name, names, child.span);
    }
    return this;
  }

  optionalChild(name: string): XmlElement | undefined {
    let found: XmlElement | undefined;
    for (const child of this.children) {
      if (child.name !== name) continue;
      if (found) throw new InputError(`<${this.name}> has more than one <${name}>`, child.span);
      found = child;
    }
    return found;
  }

  child(name: string): XmlElement {
    const found = this.optionalChild(name);
    if (found !== undefined) return found;
    throw new InputError(`<${this.name}> needs a <${name}>`, this.span);
  }

  /** The `item` elements in the optional child `list`. */
  list(list: string, item: string): readonly XmlElement[] {
    return this.optionalChild(list)?.allowOnly(item).children ?? [];
  }
}
