import { getOrCreate } from "@myriad/core";
import { formatName } from "@myriad/data-words";
import { boundIn, declaredBy } from "./declarations.js";
import { GLOSSARY } from "./glossary.js";
import { builtinsIn } from "./highlight.js";
import { isName, type Lexeme, nameOf, scan, type Stretch } from "./lexemes.js";
import { ownerOf, type Sentence, sentencesOf } from "./sentences.js";
import { vocabulary } from "./vocabulary.js";

/** Where a name is declared. */
export interface Definition extends Stretch {
  readonly name: string;
  /** The keyword that declares it, or "location", "transition" or "variable". */
  readonly kind: string;
  /** For an `import`, the path of the file. */
  readonly path?: string;
}

export interface Hover extends Stretch {
  /** The declaration, or the keyword. */
  readonly code: string;
  /** Plain text: the comment above the declaration, or what the keyword means. */
  readonly text: string;
}

export interface Completion {
  readonly label: string;
  /** As for a definition, or "keyword", "function" or "property". */
  readonly kind: string;
}

interface Entry {
  readonly definition: Definition;
  readonly sentence: Sentence;
  /** Whether a number is spliced into it, so that `x{i}` also declares `x1`. */
  readonly isSpliced: boolean;
}

type Table = ReadonlyMap<string, Entry>;

const LONGEST_CODE = 400;

/** Results have names of their own, which nothing refers to. */
const RESULTS = new Set(["check", "show", "watch"]);

/** The names of a `.myr` text, for editors. It goes by shape alone, so the text may have faults. */
export class Outline {
  /** What the file declares outside any model, in order. */
  readonly definitions: readonly Definition[];
  private readonly lexemes: readonly Lexeme[];
  private readonly sentences: readonly Sentence[];
  private readonly entries = new Map<Lexeme, Entry>();
  /** For the file and for each block, what it declares. */
  private readonly tables = new Map<Sentence | undefined, Map<string, Entry>>();

  constructor(private readonly text: string) {
    this.lexemes = scan(text);
    this.sentences = sentencesOf(this.lexemes);
    const outermost: Definition[] = [];
    for (const sentence of this.sentences) {
      const owner = ownerOf(sentence);
      const table = getOrCreate(this.tables, owner, () => new Map<string, Entry>());
      for (const { lexeme, kind } of declaredBy(sentence)) {
        const entry = this.entryOf(lexeme, kind, sentence);
        const { name } = entry.definition;
        if (owner === undefined) outermost.push(entry.definition);
        if (kind !== "location") this.entries.set(lexeme, entry);
        if (!RESULTS.has(kind) && !table.has(name)) table.set(name, entry);
      }
    }
    this.definitions = outermost;
  }

  definitionAt(offset: number): Definition | undefined {
    const found = this.nameAt(offset);
    return found && this.resolve(...found)?.definition;
  }

  hoverAt(offset: number): Hover | undefined {
    const found = this.nameAt(offset);
    if (found === undefined) return undefined;
    const [lexeme, sentence] = found;
    const { start, end } = lexeme;
    const entry = this.resolve(lexeme, sentence);
    if (entry !== undefined) return { start, end, ...this.describe(entry) };
    const role = builtinsIn(sentence).get(lexeme);
    const text = GLOSSARY.get(lexeme.text) ?? `A ${role} of the language.`;
    return role && { start, end, code: lexeme.text, text };
  }

  /** What may stand at a place, whatever has been typed of it. */
  completionsAt(offset: number): Completion[] {
    const last = this.lexemes.findLast(({ start }) => start < offset);
    if (
      last?.kind === "comment" ? offset <= last.end : last?.kind === "string" && offset < last.end
    )
      return [];
    // With a name in its place, the statement has the shape that it is going to have.
    const start = last?.kind === "name" && offset <= last.end ? last.start : offset;
    const draft = new Outline(`${this.text.slice(0, start)}_${this.text.slice(offset)}`);
    const found = draft.nameAt(start + 1);
    const choices = found ? draft.choicesFor(...found) : [];
    return [...new Map(choices.reverse().map((one) => [one.label, one])).values()].reverse();
  }

  private choicesFor(lexeme: Lexeme, sentence: Sentence): Completion[] {
    const { statements, declarations, functions, properties, claims, keywords } = vocabulary();
    const offer = (labels: Iterable<string>, kind = "keyword"): Completion[] =>
      [...labels].map((label) => ({ label, kind }));
    const names = this.tablesFor(lexeme, sentence)
      .flatMap((table) => [...table.values()])
      .filter(({ definition }) => definition.start !== lexeme.start)
      .map(({ definition: { name, kind } }) => ({ label: formatName(name), kind }));
    const only = (...kinds: string[]): Completion[] =>
      names.filter(({ kind }) => kinds.includes(kind));
    const before = sentence.lexemes[sentence.lexemes.indexOf(lexeme) - 1]?.text;
    const isInBlock = ownerOf(sentence) !== undefined;
    if (before === undefined)
      return isInBlock ? [...only("location"), ...offer(declarations)] : offer(statements);
    if (before === "is") return offer(properties, "property");
    if (this.qualifierOf(lexeme, sentence) !== undefined) return names;
    if (isInBlock && before === "on") return only("events");
    if (isInBlock) return [...names, ...offer(keywords)];
    const isClaim = sentence.lexemes[0].text === "check";
    return [...names, ...offer(functions, "function"), ...offer(isClaim ? claims : keywords)];
  }

  private entryOf(lexeme: Lexeme, kind: string, sentence: Sentence): Entry {
    const { start, end } = lexeme;
    const path =
      kind === "import"
        ? sentence.lexemes.find((one) => one.kind === "string")?.text.slice(1, -1)
        : undefined;
    const definition = { name: nameOf(lexeme), kind, start, end, path };
    return { definition, sentence, isSpliced: this.text[end] === "{" };
  }

  private nameAt(offset: number): [Lexeme, Sentence] | undefined {
    const sentence = this.sentences.findLast(({ lexemes }) => lexemes[0].start <= offset);
    const lexeme = sentence?.lexemes.find(
      (one) => isName(one) && one.start <= offset && offset <= one.end,
    );
    return lexeme && [lexeme, sentence!];
  }

  /** The `process` of `process.name`. */
  private qualifierOf(lexeme: Lexeme, { lexemes }: Sentence): Lexeme | undefined {
    const at = lexemes.indexOf(lexeme);
    const isQualified =
      lexeme.gap === "" && lexemes[at - 1]?.text === "." && isName(lexemes[at - 2]);
    return isQualified ? lexemes[at - 2] : undefined;
  }

  /** Where a name is looked up, innermost first. A claim also sees into the models that it names. */
  private tablesFor(lexeme: Lexeme | undefined, sentence: Sentence): Table[] {
    const tables: (Table | undefined)[] = [];
    for (let at: Sentence | undefined = sentence; at !== undefined; at = at.parent) {
      const around = at;
      const bound = boundIn(around).filter(({ start }) => start <= (lexeme?.start ?? Infinity));
      tables.push(
        new Map(bound.map((one) => [nameOf(one), this.entryOf(one, "variable", around)])),
        this.tables.get(around.parent),
      );
    }
    const membersOf = (name: Lexeme): Table | undefined => {
      const owner = tables.find((table) => table?.has(nameOf(name)))?.get(nameOf(name))?.sentence;
      return owner && this.tables.get(owner);
    };
    if (ownerOf(sentence) === undefined)
      tables.push(...sentence.lexemes.filter(isName).map(membersOf));
    const qualifier = lexeme && this.qualifierOf(lexeme, sentence);
    const members = qualifier && membersOf(qualifier);
    return members ? [members] : tables.filter((table) => table !== undefined);
  }

  private resolve(lexeme: Lexeme, sentence: Sentence): Entry | undefined {
    const own = this.entries.get(lexeme);
    if (own !== undefined) return own;
    const name = nameOf(lexeme);
    const isBuiltin = builtinsIn(sentence).has(lexeme);
    if (isBuiltin && lexeme === sentence.lexemes[0]) return undefined;
    const tables = this.tablesFor(lexeme, sentence);
    const stem = name.replace(/\d+$/, "");
    const entry =
      tables.find((table) => table.has(name))?.get(name) ??
      tables.map((table) => table.get(stem)).find((one) => one?.isSpliced);
    if (entry !== undefined || isBuiltin || ownerOf(sentence) === undefined) return entry;
    // In a transition, a new name in the pattern binds a value.
    const binder = sentence.lexemes.find(
      (one, at, all) => one.text === lexeme.text && ["(", ",", "fresh"].includes(all[at - 1]?.text),
    );
    return binder && name !== "_" ? this.entryOf(binder, "variable", sentence) : undefined;
  }

  private describe({ definition: { name, kind }, sentence }: Entry): Pick<Hover, "code" | "text"> {
    const { lexemes } = sentence;
    const owner = ownerOf(sentence);
    const ownerName = owner && declaredBy(owner)[0]?.lexeme.text;
    const place = ownerName === undefined ? "" : `In ${owner!.lexemes[0].text} ${ownerName}.`;
    if (kind === "location" || kind === "variable")
      return { code: `${kind} ${formatName(name)}`, text: place };
    const whole = this.text.slice(lexemes[0].start, lexemes.at(-1)!.end);
    const code = whole.length > LONGEST_CODE ? `${whole.slice(0, LONGEST_CODE)}…` : whole;
    return { code, text: [this.commentAbove(lexemes[0]), place].filter(Boolean).join("\n") };
  }

  private commentAbove(first: Lexeme): string {
    const breaksBefore = ({ gap }: Lexeme): number => gap.split("\n").length - 1;
    const lines: string[] = [];
    for (let at = this.lexemes.indexOf(first); breaksBefore(this.lexemes[at]) === 1; at--) {
      const above = this.lexemes[at - 1];
      if (above?.kind !== "comment" || (at > 1 && breaksBefore(above) === 0)) break;
      lines.unshift(above.text.slice(2).trim());
    }
    return lines.join(" ");
  }
}
