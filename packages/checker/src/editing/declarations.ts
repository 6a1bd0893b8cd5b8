import { isName, type Lexeme } from "./lexemes.js";
import { keywordLength, ownerOf, type Sentence } from "./sentences.js";
import { BINDERS, vocabulary } from "./vocabulary.js";

export interface Declared {
  readonly lexeme: Lexeme;
  /** The keyword that declares it, or "location" or "transition". */
  readonly kind: string;
  /** Whether it names its whole statement. */
  readonly isHeading: boolean;
}

const LISTS_OF_LOCATIONS = new Set(["initial", "final", "outputting"]);
const DECLARE_NOTHING = new Set(["for", "data", "initially", "inputs", "literals", "output"]);

/** The first word of each item between commas, also within `for` loops. */
function itemsOf(lexemes: readonly Lexeme[], from: number): Lexeme[] {
  const items: Lexeme[] = [];
  let depth = 0;
  for (let at = from; at < lexemes.length && lexemes[at].text !== "if"; at++) {
    const [lexeme, before] = [lexemes[at], lexemes[at - 1]];
    if (lexeme.text === "(" || lexeme.text === "[") depth++;
    if (lexeme.text === ")" || lexeme.text === "]") depth--;
    const isFirst =
      at === from || before.text === "," || (before.text === "{" && before.gap !== "");
    if (depth === 0 && isFirst && isName(lexeme) && lexeme.text !== "for") items.push(lexeme);
  }
  return items;
}

/** The names that a statement declares. Locations are declared by each use. */
export function declaredBy(sentence: Sentence): Declared[] {
  const { lexemes, hasBlock } = sentence;
  const all = (found: readonly Lexeme[], kind: string, isHeading = false): Declared[] =>
    found.filter(isName).map((lexeme) => ({ lexeme, kind, isHeading }));
  const length = keywordLength(sentence);
  if (length === 0) {
    const mark = lexemes.findIndex(({ text }) => text === "->" || text === ":");
    if (mark < 0) return [];
    return lexemes[mark].text === ":"
      ? all([lexemes[0]], "transition", true)
      : all([lexemes[0], lexemes[mark + 1]], "location");
  }
  const keyword = lexemes
    .slice(0, length)
    .map(({ text }) => text)
    .join(" ");
  if (DECLARE_NOTHING.has(keyword)) return [];
  if (LISTS_OF_LOCATIONS.has(keyword)) return all(itemsOf(lexemes, length), "location");
  const isList = ownerOf(sentence)
    ? !hasBlock && vocabulary().declarations.has(keyword)
    : keyword === "events" || keyword === "props";
  return isList ? all(itemsOf(lexemes, length), keyword) : all([lexemes[length]], keyword, true);
}

/** The variables of a statement's quantifiers and loops, and the parameters of its heading. */
export function boundIn(sentence: Sentence): Lexeme[] {
  const { lexemes } = sentence;
  const parameters = keywordLength(sentence) + 1;
  const hasParameters = lexemes[parameters]?.text === "(" && declaredBy(sentence)[0]?.isHeading;
  let isBinding = false;
  return lexemes.filter((lexeme, at) => {
    const { text } = lexeme;
    const opens = BINDERS.has(text) || (hasParameters && at === parameters);
    isBinding = opens || (isBinding && text !== "in" && (isName(lexeme) || text === ","));
    return isBinding && !opens && isName(lexeme) && text !== "set";
  });
}
