import { InputError, Rational, type Source, unknownName } from "@myriad/core";
import { dataValue } from "@myriad/data-words";
import { scan, type Token, type Tokens } from "../tokens.js";
import type { EventType, Formula, Property } from "./formula.js";
import {
  type Definition,
  type Dialect,
  instantiate,
  readFormula,
  type Vocabulary,
} from "./grammar.js";
import type { NestedVocabulary } from "./nested-grammar.js";

const TOKEN =
  /(?<blank>\s+|\/\/.*)|(?<name>[A-Za-z_]\w*)|(?<number>\d+(?:\.\d+|\/\d+)?)|(?<string>"(?:[^"\\\n]|\\.)*")|(?<quoted>`(?:[^`]|``)*`)|(?<symbol><->|->|[=!<>]=|[-!&|<>=()[\]{},;:.])/y;

export function unquote(token: Token): string {
  if (token.kind === "quoted") return token.text.slice(1, -1).replaceAll("``", "`");
  try {
    return JSON.parse(token.text) as string;
  } catch {
    throw new InputError("this string has a bad escape", token);
  }
}

export function asSource(text: string | Source): Source {
  return typeof text === "string" ? { name: "<text>", text } : text;
}

/** The formulas of `.myr` without its constants, loops and splices. */
class PlainText implements Dialect<undefined> {
  readonly tokens: Tokens;
  readonly events = new Map<string, EventType>();
  readonly definitions = new Map<string, Definition<undefined>>();
  /** Without an `events` statement, a use declares an event. */
  declared = false;
  private readonly bare = new Set<string>();

  private readonly vocabulary: Vocabulary<undefined> = {
    definition: (name) => this.definitions.get(name),
    checkOrder: () => {},
    constant: (name, _, span) => {
      throw unknownName("variable", name, [], span);
    },
    checkEvent: (name, arity, span) => {
      const known = this.events.get(name)?.parameters.length;
      if (known === undefined && this.declared) {
        throw unknownName("event", name, this.events.keys(), span);
      }
      if (known === undefined || (arity !== undefined && this.bare.delete(name))) {
        if (arity === undefined) this.bare.add(name);
        const parameters = Array.from({ length: arity ?? 0 }, (_, at) => `value${at + 1}`);
        this.events.set(name, { name, parameters });
      } else if ((arity ?? known) !== known) {
        throw new InputError(`event \`${name}\` carries ${known} value(s), not ${arity}`, span);
      }
    },
  };

  constructor(
    text: string | Source,
    private readonly nested?: NestedVocabulary,
  ) {
    this.tokens = scan(asSource(text), TOKEN, unquote);
  }

  word(what = "a name"): string {
    if (!/name|quoted/.test(this.tokens.peek().kind)) this.tokens.fail(what);
    return this.tokens.next().text;
  }

  name(what: string): () => string {
    const word = this.word(what);
    return () => word;
  }

  constant(): ReturnType<Dialect<undefined>["constant"]> {
    const { tokens } = this;
    const sign = tokens.accept("-") ? "-" : "";
    const { kind, text } = tokens.peek();
    const number = kind === "number" ? Rational.parse(sign + text) : undefined;
    if (number === undefined && (kind !== "string" || sign)) tokens.fail("a number or a string");
    tokens.next();
    return () => dataValue(number ?? text);
  }

  signature(): EventType {
    const name = this.word();
    return { name, parameters: this.tokens.optionalArguments(() => this.word()) ?? [] };
  }

  definition(parameters: readonly string[] = []): [Definition<undefined>, Formula] {
    const definition = { parameters, template: readFormula(this.tokens, this), scope: undefined };
    return [definition, instantiate(definition, { ...this.vocabulary, nested: this.nested })];
  }
}

/** Parses one closed `ltl` formula. @throws InputError */
export function parseFormula(text: string | Source): Formula {
  return parseWith(text);
}

export function parseWith(text: string | Source, nested?: NestedVocabulary): Formula {
  const plain = new PlainText(text, nested);
  const [, formula] = plain.definition();
  if (plain.tokens.peek().kind !== "end") plain.tokens.fail("the end of the formula");
  return formula;
}

/** Parses the `events`, `data`, `ltl` and `watch` statements of `.myr`. @throws InputError */
export function parseWatches(text: string | Source): {
  events: EventType[];
  properties: Property[];
} {
  const plain = new PlainText(text);
  const { tokens } = plain;
  const properties: Property[] = [];
  while (tokens.peek().kind !== "end") {
    const target = tokens.peek(1);
    const taken = (): InputError => new InputError(`\`${target.text}\` is already defined`, target);
    if (tokens.accept("events")) {
      plain.declared = true;
      for (const event of tokens.list(() => plain.signature())) plain.events.set(event.name, event);
    } else if (tokens.accept("data")) {
      if (!tokens.accept("order")) tokens.expect("equality");
    } else if (tokens.accept("ltl")) {
      const { name, parameters } = plain.signature();
      if (plain.definitions.has(name) || plain.events.has(name)) throw taken();
      tokens.expect("=");
      const [definition] = plain.definition(parameters);
      if (plain.events.has(name)) throw new InputError(`\`${name}\` uses itself`, target);
      plain.definitions.set(name, definition);
    } else if (tokens.accept("watch")) {
      const name = plain.word();
      if (properties.some((other) => other.name === name)) throw taken();
      tokens.expect(":");
      properties.push({ name, formula: plain.definition()[1] });
    } else if (!tokens.accept(";")) tokens.fail("`events`, `data`, `ltl` or `watch`");
  }
  return { events: [...plain.events.values()], properties };
}
