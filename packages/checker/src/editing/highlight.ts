import { declaredBy } from "./declarations.js";
import { type Lexeme, scan, type Stretch } from "./lexemes.js";
import { keywordLength, type Sentence, sentencesOf } from "./sentences.js";
import { vocabulary } from "./vocabulary.js";

export interface Highlight extends Stretch {
  readonly role: "comment" | "string" | "number" | "keyword" | "function" | "definition";
}

/** The role of each name in a statement that is a word of the language there. */
export function builtinsIn(sentence: Sentence): Map<Lexeme, "keyword" | "function"> {
  const { keywords, claims, functions, properties } = vocabulary();
  const { lexemes } = sentence;
  const length = keywordLength(sentence);
  const isClaim = lexemes[0].text === "check";
  const declared = new Set(declaredBy(sentence).map(({ lexeme }) => lexeme));
  const roles = new Map<Lexeme, "keyword" | "function">();
  for (const [at, lexeme] of lexemes.entries()) {
    if (lexeme.kind !== "name" || declared.has(lexeme)) continue;
    const { text } = lexeme;
    const isCall = length > 0 && functions.has(text) && lexemes[at + 1]?.text === "(";
    if (isCall || (properties.has(text) && lexemes[at - 1]?.text === "is"))
      roles.set(lexeme, "function");
    else if (at < length || keywords.has(text) || (isClaim && claims.has(text)))
      roles.set(lexeme, "keyword");
  }
  return roles;
}

/** The stretches of a `.myr` text that get a colour, in order. The text may have any faults. */
export function highlight(text: string): Highlight[] {
  const lexemes = scan(text);
  const roles = new Map<Lexeme, Highlight["role"]>();
  for (const sentence of sentencesOf(lexemes)) {
    for (const [lexeme, role] of builtinsIn(sentence)) roles.set(lexeme, role);
    for (const { lexeme, isHeading } of declaredBy(sentence))
      if (isHeading) roles.set(lexeme, "definition");
  }
  return lexemes.flatMap((lexeme) => {
    const { kind, start, end } = lexeme;
    const isLiteral = kind === "comment" || kind === "string" || kind === "number";
    const role = isLiteral ? kind : roles.get(lexeme);
    return role === undefined ? [] : [{ start, end, role }];
  });
}
