import { InputError, Lookahead, type Source, type Span } from "@myriad/core";

export interface Token extends Span {
  /** A "quoted" token is a name in backticks, and so never a keyword. */
  readonly kind: "name" | "quoted" | "number" | "string" | "symbol" | "end";
  /** Without quotes and escapes. */
  readonly text: string;
  readonly startsLine: boolean;
}

const BLANK = /[\s\u200B]+|\/\/[^\r\n]*/y;
export const TOKEN =
  /([A-Za-z_]\w*)|(\d+(?:\.\d+)?)|("[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*")|(`[^`]*(?:``[^`]*)*`)|<->|->|\.\.|[-+:=!<>]=|&&|\|\||#(?=\s*[,)])|[-+*/%^~!&|<>=()[\]{},;:.'@]/y;

const HINTS: Record<string, string> = {
  "&&": "write `&` for “and”",
  "||": "write `|` for “or”",
  "#": "a comment starts with //",
};

function unexpected(source: Source, start: number, text: string): InputError {
  const span = { source, start, end: start + text.length };
  if (text === '"' || text === "`") return new InputError(`this ${text} is never closed`, span);
  let hint = HINTS[text];
  if (/[“”„‘’]/.test(text)) hint = 'a string needs straight quotes, as in "text"';
  else if (/\p{L}/u.test(text)) hint = "a name with other letters than A to Z goes in `backticks`";
  return new InputError(`unexpected \`${text}\``, span, hint);
}

function unescape(literal: string, span: Span): string {
  try {
    return JSON.parse(literal.replaceAll("\t", "\\t")) as string;
  } catch {
    throw new InputError("this string has a bad escape", span, "write a backslash as \\\\");
  }
}

function tokenAfter(source: Source, position: number): Token {
  const { text } = source;
  let start = (BLANK.lastIndex = position);
  while (BLANK.test(text)) start = BLANK.lastIndex;
  const startsLine = start > position && /[\r\n]/.test(text.slice(position, start));
  TOKEN.lastIndex = start;
  if (start === text.length)
    return { source, start: position, end: position, kind: "end", text: "", startsLine };
  const match = TOKEN.exec(text);
  if (match === null || match[0] === "&&" || match[0] === "||") {
    throw unexpected(source, start, match?.[0] ?? String.fromCodePoint(text.codePointAt(start)!));
  }
  const [whole, name, number, string, quoted] = match;
  const end = start + whole.length;
  const token = (kind: Token["kind"], text: string): Token => ({
    source,
    start,
    end,
    kind,
    text,
    startsLine,
  });
  if (string) return token("string", unescape(string, { source, start, end }));
  if (quoted) return token("quoted", whole.slice(1, -1).replaceAll("``", "`"));
  return token(name ? "name" : number ? "number" : "symbol", whole);
}

/** The last token is of the kind "end". */
export function tokenize(source: Source): Lookahead<Token> {
  let latest: Token | undefined;
  return new Lookahead(() =>
    latest?.kind === "end" ? undefined : (latest = tokenAfter(source, latest?.end ?? 0)),
  );
}
