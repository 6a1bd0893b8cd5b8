import type { Source } from "../diagnostics.js";
import { MAX_XML_DEPTH, NO_ATTRIBUTES, XmlElement } from "./element.js";

const PROLOG =
  /\s*(?:<\?xml version="1\.0"(?: encoding="[a-zA-Z][\w-]*")? ?\?>)?[ \t\n]*(?:<!DOCTYPE \w+ SYSTEM "[\w./-]*">)?/y;

/** An opening tag, with its text and closing tag if it is a leaf; an empty tag; or a closing tag. */
const PIECE = /[ \t\n]*<(?:([a-z][\w-]*)(?:>(?:([\w \t\n.-]*)<\/\1>)?|(\/)>)|\/([a-z][\w-]*)>)/iy;

/**
 * Reads XML that has nothing but elements and plain words, and gives up on anything else. Megabytes
 * of that are common, and one regular expression needs no warm-up: a general parser spends most of
 * such a run being compiled.
 */
export function parsePlainXml(source: Source): XmlElement | undefined {
  const { text } = source;
  PROLOG.lastIndex = 0;
  PIECE.lastIndex = PROLOG.exec(text)![0].length;
  const open: XmlElement[] = [];
  for (let piece = PIECE.exec(text); piece !== null; piece = PIECE.exec(text)) {
    const name = piece[1];
    const content = piece[2];
    let element;
    if (name === undefined) {
      element = open.pop();
      if (element?.name !== piece[4]) return undefined;
    } else {
      const trailing = content === undefined ? 0 : content.length + name.length + "</>".length;
      element = new XmlElement(name, NO_ATTRIBUTES, source, PIECE.lastIndex - trailing);
      if (open.length > 0) open[open.length - 1].append(element);
      if (content !== undefined) element.text = content;
      else if (piece[3] === undefined) open.push(element);
    }
    if (open.length >= MAX_XML_DEPTH) return undefined;
    if (open.length === 0)
      return /^[ \t\n]*$/.test(text.slice(PIECE.lastIndex)) ? element : undefined;
  }
  return undefined;
}
