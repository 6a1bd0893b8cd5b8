import { SaxesParser } from "saxes";
import { InputError, type Source, type Span, unknownName } from "../diagnostics.js";

/** An element that knows where it stands, so that a reader's complaints are located. */
export class XmlElement {
  readonly children: XmlElement[] = [];
  /** The element's own character data, with entities resolved. */
  text = "";

  constructor(
    readonly name: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    private readonly source: Source,
    private readonly tagEnd: number,
  ) {}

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
    const stray = this.children.find((child) => !names.includes(child.name));
    if (stray === undefined) return this;
    throw unknownName(`element in <${this.name}>:`, stray.name, names, stray.span);
  }

  optionalChild(name: string): XmlElement | undefined {
    const [first, second] = this.children.filter((child) => child.name === name);
    if (second === undefined) return first;
    throw new InputError(`<${this.name}> has more than one <${name}>`, second.span);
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

/** The name of the root element if the text looks like XML. Reads only as far as that. */
export function rootElementName(text: string): string | undefined {
  if (!/^\s*</.test(text)) return undefined;
  for (const match of text.matchAll(/<!--.*?(?:-->|$)|<([\p{L}_][^\s/>]*)/gsu)) {
    if (match[1] !== undefined) return match[1];
  }
  return "";
}

/** Parses a document with the root `rootName`. A DOCTYPE is skipped: no entity is ever loaded. */
export function parseXml(source: Source, rootName: string): XmlElement {
  // XML forbids blank lines before the declaration, but editors leave them.
  const skipped = source.text.length - source.text.trimStart().length;
  const parser = new SaxesParser();
  const document = new XmlElement("", {}, source, 0);
  const open = [document];
  const addText = (text: string): void => {
    const parent = open[open.length - 1];
    if (parent.children.length === 0) parent.text += text;
  };
  parser.on("opentag", ({ name, attributes }) => {
    const child = new XmlElement(name, attributes, source, skipped + parser.position);
    open[open.length - 1].children.push(child);
    open.push(child);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("error", ({ message }) => {
    const start = Math.max(0, Math.min(skipped + parser.position, source.text.length) - 1);
    const cause = message.replace(/^\d+:\d+: |\.$/g, "");
    const hint = /entity/.test(cause)
      ? "write & as &amp;; entities that a DOCTYPE defines are never loaded"
      : undefined;
    throw new InputError(`malformed XML: ${cause}`, { source, start, end: start + 1 }, hint);
  });
  parser.write(source.text.slice(skipped)).close();
  const [root] = document.children;
  if (root.name === rootName) return root;
  throw new InputError(`expected <${rootName}>, found <${root.name}>`, root.span);
}
