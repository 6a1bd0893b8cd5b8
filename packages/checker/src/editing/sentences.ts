import { isCloser, isName, isOpener, type Lexeme, startsLine } from "./lexemes.js";
import { CLAUSES, vocabulary } from "./vocabulary.js";

/** A statement, as far as its shape tells without a grammar. */
export interface Sentence {
  /** Without comments, and without its block. */
  readonly lexemes: Lexeme[];
  /** The statement whose block it is in. */
  readonly parent: Sentence | undefined;
  /** Where it ends, with its block. A block that is never closed ends at infinity. */
  end: number;
  hasBlock: boolean;
}

const JOINS_ABOVE = new Set("& | -> <-> + - * / % = == != <= >= := . @ ,".split(" "));
const JOINS_BELOW = new Set([...JOINS_ABOVE, ...": ! < > += -=".split(" ")]);
const TEMPORAL_INFIXES = new Set("UWRS");

function continues(sentence: Sentence, lexeme: Lexeme, next: Lexeme | undefined): boolean {
  const last = sentence.lexemes.at(-1)!;
  const isPostfix = last.gap === "" && (last.text === "*" || last.text === "+");
  if (JOINS_ABOVE.has(lexeme.text) || (JOINS_BELOW.has(last.text) && !isPostfix)) return true;
  // Keywords are not reserved, so `on -> off` is a transition.
  if (next?.text === "->" || next?.text === ":") return false;
  if (vocabulary().statements.has(lexeme.text)) return false;
  if (sentence.lexemes[0].text === "check" && vocabulary().claims.has(lexeme.text)) return true;
  return CLAUSES.has(lexeme.text) || TEMPORAL_INFIXES.has(lexeme.text);
}

/** As opposed to a splice, a set, or a loop within a list or formula. */
function opensBlock({ lexemes }: Sentence, brace: Lexeme, next: Lexeme | undefined): boolean {
  if (brace.gap === "" && isName(lexemes.at(-1)) && next && !startsLine(next)) return false;
  if (lexemes[0].text === "for") return true;
  return lexemes.every(({ text }) => !["=", "->", ":", "for", "muller"].includes(text));
}

/** All statements, each before those of its block. */
export function sentencesOf(all: readonly Lexeme[]): Sentence[] {
  const lexemes = all.filter(({ kind }) => kind !== "comment");
  const sentences: Sentence[] = [];
  let [block, current]: (Sentence | undefined)[] = [];
  let depth = 0;
  for (const [at, lexeme] of lexemes.entries()) {
    const next = lexemes[at + 1];
    if (current && startsLine(lexeme)) {
      // A bracket that is not closed yet must not swallow the rest of the file.
      const isHeading = vocabulary().statements.has(lexeme.text) && next?.kind === "name";
      if (depth > 0 ? isHeading : !continues(current, lexeme, next))
        [current, depth] = [undefined, 0];
    }
    if (depth === 0 && (lexeme.text === ";" || lexeme.text === "}")) {
      if (lexeme.text === "}" && block) [block.end, block] = [lexeme.end, block.parent];
      current = undefined;
    } else if (depth === 0 && lexeme.text === "{" && current && opensBlock(current, lexeme, next)) {
      [block, current] = [Object.assign(current, { hasBlock: true, end: Infinity }), undefined];
    } else {
      if (!current)
        sentences.push((current = { lexemes: [], parent: block, end: 0, hasBlock: false }));
      current.lexemes.push(lexeme);
      current.end = lexeme.end;
      if (isOpener(lexeme)) depth++;
      else if (isCloser(lexeme) && depth > 0) depth--;
    }
  }
  return sentences;
}

/** The statement that a statement belongs to, looking through `for` loops. */
export function ownerOf({ parent }: Sentence): Sentence | undefined {
  while (parent?.lexemes[0].text === "for") parent = parent.parent;
  return parent;
}

/** How many words its keyword has: two for `lossy queue c`, and none for a transition. */
export function keywordLength({ lexemes }: Sentence): number {
  const [first, second] = lexemes;
  const isSpliced = second?.text === "{" && second.gap === "";
  if (first.kind !== "name" || isSpliced || ["->", ":", "="].includes(second?.text)) return 0;
  const { statements, declarations } = vocabulary();
  if (statements.has(first.text) && !(second?.text === "automaton" && isName(lexemes[2]))) return 1;
  return declarations.has(`${first.text} ${second?.text}`) || second?.text === "automaton" ? 2 : 1;
}
