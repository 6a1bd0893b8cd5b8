import { SaxesParser } from "saxes";
import { InputError, type Source } from "../diagnostics.js";
import { tooDeep } from "../limits.js";
import { MAX_XML_DEPTH, NO_ATTRIBUTES, XmlElement } from "./element.js";
import { parsePlainXml } from "./plain.js";

/** The name of the root element if the text looks like XML. Reads only as far as that. */
export function rootElementName(text: string): string | undefined {
  if (!/^\s*</.test(text)) return undefined;
  for (const match of text.matchAll(/<!--.*?(?:-->|$)|<([\p{L}_][^\s/>]*)/gsu)) {
    if (match[1] !== undefined) return match[1];
  }
  return "";
}

export function parseAnyXml(source: Source): XmlElement {
  // XML forbids blank lines before the declaration, but editors leave them.
  const skipped = source.text.length - source.text.trimStart().length;
  const parser = new SaxesParser();
  const document = new XmlElement("", {}, source, 0);
  const open = [document];
  const addText = (text: string): void => {
    const parent = open[open.length - 1];
    if (parent.children.length === 0) parent.text += text;
  };
  let hasAttributes = false;
  parser.on("attribute", () => (hasAttributes = true));
  parser.on("opentag", ({ name, attributes }) => {
    const tagEnd = skipped + parser.position;
    const child = new XmlElement(name, hasAttributes ? attributes : NO_ATTRIBUTES, source, tagEnd);
    if (open.length > MAX_XML_DEPTH) throw tooDeep(child.span, MAX_XML_DEPTH);
    hasAttributes = false;
    open[open.length - 1].append(child);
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
  return document.children[0];
}

/** Parses a document with the root `rootName`, if that is given. A DOCTYPE is skipped: no entity is ever loaded. */
export function parseXml(source: Source, rootName?: string): XmlElement {
  const root = parsePlainXml(source) ?? parseAnyXml(source);
  if (root.name === (rootName ?? root.name)) return root;
  throw new InputError(`expected <${rootName}>, found <${root.name}>`, root.span);
}
