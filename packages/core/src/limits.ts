import { InputError, type Span } from "./diagnostics.js";

// What every reader refuses. docs/limits.md lists these with the limits of single formats.

const MAX_DIGITS = 10_000;
const MAX_JSON_DEPTH = 100_000;

/** Keeps a parser, and everything that later walks its result, within the stack. */
export const MAX_NESTING = 200;

export function tooDeep(span: Span, limit = MAX_NESTING): InputError {
  return new InputError(`this nests more than ${limit} levels deep`, span);
}

/**
 * Reading and dividing numbers takes more than linear time, so they are bounded first.
 *
 * @param where Asked for only on failure, as locating may take time.
 * @throws InputError
 */
export function refuseLongNumber(digits: number, where: () => Span): void {
  if (digits > MAX_DIGITS)
    throw new InputError(`a number may have at most ${MAX_DIGITS} digits`, where());
}

/** As `JSON.parse`, which would spend fifty bytes on each bracket of a text that only opens them. */
export function parseJson(text: string): unknown {
  for (let at = 0, depth = 0; at < text.length && text.length > MAX_JSON_DEPTH; at++) {
    const character = text[at];
    if (character === '"') {
      while (++at < text.length && text[at] !== '"') if (text[at] === "\\") at++;
    } else if (character === "]" || character === "}") depth--;
    else if ((character === "[" || character === "{") && ++depth > MAX_JSON_DEPTH)
      throw new SyntaxError(`it nests more than ${MAX_JSON_DEPTH} levels deep at position ${at}`);
  }
  return JSON.parse(text);
}
