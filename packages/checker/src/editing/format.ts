import { InputError, type Source } from "@myriad/core";
import { AREAS } from "../areas/index.js";
import { parseFile } from "../elaboration/file.js";
import { isCloser, isOpener, type Lexeme, scan, startsLine } from "./lexemes.js";
import { recogniseFormat } from "./recognise.js";
import { sentencesOf } from "./sentences.js";

const INDENT = "  ";

/** Others stay as they are written, since `<`, `*`, `+` or `.` mean different things in each logic. */
const SPACED = new Set("-> <-> := += -= == != = & |".split(" "));

function spaceBetween(left: Lexeme, right: Lexeme, blockBraces: ReadonlySet<Lexeme>): string {
  // Authors line up the comments at the ends of lines.
  if (right.kind === "comment") return right.gap.replace(/[^ ]/g, " ") || " ";
  if ([",", ";", ":", ")", "]"].includes(right.text) || ["(", "["].includes(left.text)) return "";
  if ([left, right].some((one) => SPACED.has(one.text) || blockBraces.has(one))) return " ";
  // A set of propositions is written {p,q}.
  return right.gap !== "" || left.text === ";" || left.text === ":" ? " " : "";
}

/** An open bracket, with the depth of the line that it stands on. */
interface Bracket {
  readonly opener: Lexeme;
  readonly depth: number;
  readonly isBlock: boolean;
}

/** Keeps every token, comment and line break, and changes only spaces and blank lines. */
function layOut(text: string): string {
  const lexemes = scan(text);
  const sentences = sentencesOf(lexemes);
  const firsts = new Set(sentences.map(({ lexemes: [first] }) => first));
  const members = new Set(sentences.flatMap((sentence) => sentence.lexemes));
  const blockBraces = new Set(
    lexemes.filter((one) => (one.text === "{" || one.text === "}") && !members.has(one)),
  );
  const open: Bracket[] = [];
  const depthOf = (lexeme: Lexeme | undefined): number => {
    const inner = open.at(-1);
    const isContinuation = members.has(lexeme!) && !firsts.has(lexeme!) && (inner?.isBlock ?? true);
    return (inner ? inner.depth + 1 : 0) + Number(isContinuation);
  };
  let [output, depth, nextCode] = ["", 0, 0];
  for (const [at, lexeme] of lexemes.entries()) {
    const previous = lexemes[at - 1];
    while (nextCode < at || lexemes[nextCode]?.kind === "comment") nextCode++;
    if (at > 0 && !startsLine(lexeme)) {
      const isInSet = open.at(-1)?.opener.text === "{" && !open.at(-1)!.isBlock;
      const endsItem = previous.text === "," && !isInSet;
      output += spaceBetween(previous, lexeme, blockBraces) || (endsItem ? " " : "");
    } else {
      depth = isCloser(lexeme) ? (open.at(-1)?.depth ?? 0) : depthOf(lexemes[nextCode]);
      const isBlank = lexeme.gap.split(/\r\n?|\n/).length > 2;
      if (at > 0) output += isBlank && !isOpener(previous) && !isCloser(lexeme) ? "\n\n" : "\n";
      output += INDENT.repeat(depth);
    }
    output += lexeme.kind === "comment" ? lexeme.text.trimEnd() : lexeme.text;
    if (isOpener(lexeme)) open.push({ opener: lexeme, depth, isBlock: blockBraces.has(lexeme) });
    else if (isCloser(lexeme)) depth = Math.min(depth, open.pop()?.depth ?? 0);
  }
  return output === "" ? "" : `${output}\n`;
}

/**
 * A `.myr` text with uniform indentation and spacing. Comments and line breaks stay.
 *
 * @throws InputError if it is in another format, or has a fault of syntax.
 */
export function formatMyr(source: Source): string {
  const format = recogniseFormat(source);
  if (format !== "myr")
    throw new InputError(`only .myr can be formatted, and this is ${format}`, source.name);
  parseFile(source, AREAS);
  return layOut(source.text);
}
