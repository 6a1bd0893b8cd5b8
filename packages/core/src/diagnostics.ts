import { distance } from "fastest-levenshtein";

/** A named text, usually a file. */
export interface Source {
  readonly name: string;
  readonly text: string;
  /** Set if some bytes could not be decoded. They stand as U+FFFD, and this is the complaint. */
  readonly flaw?: InputError;
}

/** A stretch of a source, as string offsets. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** A complaint about input, as plain data. Lines and columns count from 1. */
export interface Diagnostic {
  readonly message: string;
  readonly hint?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The source line, shortened if long, and under it the carets. */
  readonly excerpt?: readonly [string, string];
}

const EXCERPT_REACH = 80;
const LONGEST_MESSAGE = 800;

/** Makes a text safe for one line of a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => (character === "\t" ? " " : "\uFFFD"));
}

/** Counts as it goes, since the text before a fault may be megabytes, and all on one line. */
function locate({ source, start, end }: Span): Omit<Diagnostic, "message"> {
  const { text } = source;
  let [line, column, lineStart] = [1, 1, 0];
  for (let at = 0; at < Math.min(start, text.length); at++) {
    const code = text.charCodeAt(at);
    if (code === 10 || code === 13) {
      if (code === 13 || text.charCodeAt(at - 1) !== 13) line++;
      column = 1;
      lineStart = at + 1;
    } else if (code < 0xdc00 || code > 0xdfff) column++;
  }
  const before = [...text.slice(Math.max(lineStart, start - 2 * EXCERPT_REACH), start)];
  const after = text.slice(start, start + EXCERPT_REACH).split(/[\r\n]/)[0];
  const lead = column - 1 > EXCERPT_REACH ? ["…", ...before.slice(-EXCERPT_REACH)] : before;
  const carets = "^".repeat(Math.max(1, Math.min(end - start, after.length)));
  return {
    file: source.name,
    line,
    column,
    excerpt: [printable(lead.join("") + after), " ".repeat(lead.length) + carets],
  };
}

/** Messages quote the input, which may be of any length. Their start and end say what is wrong. */
function abridged(text: string): string {
  if (text.length <= LONGEST_MESSAGE) return text;
  const kept = LONGEST_MESSAGE / 2;
  return `${text.slice(0, kept)}…${text.slice(-kept)}`.replace(/(\w{40})\w*…\w*/, "$1…");
}

/** Input that cannot be used. Its message is meant for the user, and needs no stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly diagnostic: Diagnostic;

  /** @param where A span, or the name of a file that is wrong as a whole. */
  constructor(message: string, where?: Span | string, hint?: string) {
    super(abridged(message));
    const place = typeof where === "object" ? locate(where) : { file: where };
    this.diagnostic = { message: this.message, hint: hint && abridged(hint), ...place };
  }
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { file, line, column, message, excerpt, hint } = diagnostic;
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  const lines = [`${place === "" ? "" : `${place}: `}error: ${message}`];
  if (excerpt !== undefined) {
    lines.push(`  ${line} | ${excerpt[0]}`, `  ${" ".repeat(`${line}`.length)} | ${excerpt[1]}`);
  }
  if (hint !== undefined) lines.push(`  ${hint}`);
  return lines.map(printable).join("\n");
}

/** A hint that names the closest of `known`, if one is close enough to be a slip. */
export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  // Comparing takes quadratic time.
  if (name.length > LONGEST_MESSAGE) return undefined;
  let best: string | undefined;
  let bound = Math.min(name.length, Math.max(2, Math.floor(name.length / 3)) + 1);
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= bound) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < bound) [best, bound] = [candidate, edits];
  }
  return best === undefined ? undefined : `did you mean \`${best}\`?`;
}

/** The error for a name that is not among `known`, where `what` says what it should have been. */
export function unknownName(
  what: string,
  name: string,
  known: Iterable<string>,
  where?: Span | string,
): InputError {
  const names = [...known];
  const choices = names.length > 0 && names.length <= 8 ? `known: ${names.join(", ")}` : undefined;
  return new InputError(`unknown ${what} \`${name}\``, where, didYouMean(name, names) ?? choices);
}
