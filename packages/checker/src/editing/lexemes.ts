import { TOKEN } from "../syntax/tokens.js";

/** A part of a text, as string offsets. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

export interface Lexeme extends Stretch {
  readonly kind: "name" | "quoted" | "number" | "string" | "symbol" | "comment" | "invalid";
  /** As it is written, with any quotes. */
  readonly text: string;
  /** The white space before it. */
  readonly gap: string;
}

const GAP = /[\s\u200B]*/y;
const COMMENT = /\/\/[^\r\n]*/y;
const GROUPS = ["name", "number", "string", "quoted"] as const;

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

/** The parser's tokens, with the comments. It takes any text, as one is while it is being typed. */
export function scan(source: string): Lexeme[] {
  const lexemes: Lexeme[] = [];
  for (let position = 0; ;) {
    const gap = matchAt(GAP, source, position)![0];
    const start = position + gap.length;
    if (start === source.length) return lexemes;
    const comment = matchAt(COMMENT, source, start);
    const token = comment ?? matchAt(TOKEN, source, start);
    const text = token?.[0] ?? String.fromCodePoint(source.codePointAt(start)!);
    const kind = comment
      ? "comment"
      : token
        ? (GROUPS.find((_, at) => token[at + 1] !== undefined) ?? "symbol")
        : "invalid";
    lexemes.push({ kind, text, gap, start, end: (position = start + text.length) });
  }
}

export const startsLine = ({ gap }: Lexeme): boolean => /[\r\n]/.test(gap);

export const isName = (lexeme: Lexeme | undefined): boolean =>
  lexeme?.kind === "name" || lexeme?.kind === "quoted";

export const isOpener = ({ text }: Lexeme): boolean => text === "(" || text === "[" || text === "{";

export const isCloser = ({ text }: Lexeme): boolean => text === ")" || text === "]" || text === "}";

export const nameOf = ({ kind, text }: Lexeme): string =>
  kind === "quoted" ? text.slice(1, -1).replaceAll("``", "`") : text;
