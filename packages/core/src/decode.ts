import { InputError, type Source } from "./diagnostics.js";

const RESAVE = "save the file as UTF-8";

export interface DecodeOptions {
  /** Return the complaint about undecodable bytes as the source's `flaw`. @defaultValue false */
  readonly tolerant?: boolean;
}

function detectEncoding(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return "utf-32";
  // Every format starts with an ASCII character, so a zero byte gives UTF-16 away without a mark.
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)["']/.exec(head)?.[1];
  // A declaration that is legible byte by byte is not UTF-16, whatever it says.
  return declared === undefined || /^utf-?(8|16|32)/i.test(declared) ? "utf-8" : declared;
}

/**
 * Decodes UTF-8, UTF-16, or the encoding that an XML declaration names, and turns every kind of
 * line end into "\n". An unmarked legacy code page is refused, since no guess is safe.
 */
export function decodeSource(
  name: string,
  bytes: Uint8Array,
  { tolerant }: DecodeOptions = {},
): Source {
  const encoding = detectEncoding(bytes);
  let lenient;
  try {
    lenient = new TextDecoder(encoding);
  } catch {
    throw new InputError(`this is not text, or in the unsupported ${encoding}`, name, RESAVE);
  }
  const sourceOf = (text: string): Source => ({
    name,
    text: text.replace(/^\uFEFF+/, "").replace(/\r\r?\n|\r/g, "\n"),
  });
  try {
    return sourceOf(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    const source = sourceOf(lenient.decode(bytes));
    const start = Math.max(0, source.text.indexOf("\uFFFD"));
    const message = `this is not valid ${encoding.toUpperCase()}, and the file does not name its encoding`;
    const flaw = new InputError(message, { source, start, end: start + 1 }, RESAVE);
    if (tolerant) return { ...source, flaw };
    throw flaw;
  }
}
