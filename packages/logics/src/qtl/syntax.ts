import { InputError, type Source } from "@myriad/core";
import { dataValue } from "@myriad/data-words";
import type { Comparator, TimeBound } from "../ltl/formula.js";
import { scan, type Token, type Tokens } from "../tokens.js";

/** A term is its token: a name, a number or a string. */
export type Qtl =
  | { readonly kind: "truth"; readonly value: boolean }
  | { readonly kind: "call"; readonly name: Token; readonly terms: readonly Token[] }
  | { readonly kind: "compare"; readonly comparator: Comparator; readonly terms: readonly Token[] }
  | {
      readonly kind: "forall" | "exists";
      readonly variable: Token;
      /** Whether it ranges over the values seen so far. */
      readonly seen: boolean;
      readonly parts: readonly [Qtl];
    }
  | {
      readonly kind: "not" | "Y" | "O" | "H" | "and" | "or" | "implies" | "iff" | "S" | "Z";
      readonly parts: readonly Qtl[];
      readonly bound?: TimeBound;
    };

export interface Signature {
  readonly name: Token;
  readonly parameters: readonly Token[];
}

export interface Defined extends Signature {
  readonly body: Qtl;
}

export interface QtlFile {
  readonly events: Signature[];
  readonly macros: Defined[];
  readonly properties: (Defined & { readonly rules: readonly Defined[] })[];
}

const TOKEN =
  /(?<blank>\s+|\/\/.*|\/\*[^]*?\*\/)|(?<name>[\p{L}_$][\p{L}\d_$]*)|(?<number>-?\d+)|(?<string>"[^"\n]*")|(?<symbol><->|->|[:<>]=|[!@&|<>=()[\],:.])/uy;

const PREFIXES = { "!": "not", "@": "Y", P: "O", H: "H" } as const;

class Grammar {
  constructor(private readonly tokens: Tokens) {}

  file(): QtlFile {
    const { tokens } = this;
    const file: QtlFile = { events: [], macros: [], properties: [] };
    while (tokens.peek().kind !== "end") {
      if (tokens.accept("prop")) {
        const property = this.defined({ name: this.name(), parameters: [] }, ":");
        const rule = (): Defined => this.defined(this.signature(), ":=");
        file.properties.push({
          ...property,
          rules: tokens.accept("where") ? tokens.list(rule) : [],
        });
      } else if (["pred", "preds", "event", "events"].some((word) => tokens.accept(word))) {
        const signatures = tokens.list(() => this.signature());
        if (signatures.length > 1 || !tokens.at("="))
          for (const one of signatures) file.events.push(one);
        else file.macros.push(this.defined(signatures[0], "="));
      } else tokens.fail("`prop`, `pred` or `event`");
    }
    return file;
  }

  private name(): Token {
    return this.tokens.peek().kind === "name" ? this.tokens.next() : this.tokens.fail("a name");
  }

  private term(): Token {
    if (/name|number|string/.test(this.tokens.peek().kind)) return this.tokens.next();
    return this.tokens.fail("a variable, an integer or a string");
  }

  private signature(): Signature {
    return {
      name: this.name(),
      parameters: this.tokens.optionalArguments(() => this.name()) ?? [],
    };
  }

  private defined(signature: Signature, symbol: string): Defined {
    this.tokens.expect(symbol);
    return { ...signature, body: this.formula() };
  }

  private formula(left = this.disjunction()): Qtl {
    const { tokens } = this;
    const kind = tokens.accept("->") ? "implies" : tokens.accept("<->") ? "iff" : undefined;
    if (kind === undefined) return left;
    return tokens.nested(() => this.formula({ kind, parts: [left, this.disjunction()] }));
  }

  private disjunction(): Qtl {
    return this.junction("or", "|", () => this.junction("and", "&", () => this.since()));
  }

  private junction(kind: "and" | "or", symbol: string, parse: () => Qtl): Qtl {
    const parts = [];
    do parts.push(parse());
    while (this.tokens.accept(symbol));
    return parts.length === 1 ? parts[0] : { kind, parts };
  }

  private since(): Qtl {
    const { tokens } = this;
    const left = this.operand();
    const kind = (["S", "Z"] as const).find((word) => tokens.accept(word));
    if (kind === undefined) return left;
    const since = { kind, bound: this.bound(), parts: [left, this.operand()] };
    if (!tokens.at("S") && !tokens.at("Z")) return since;
    throw new InputError("`S` and `Z` do not chain", tokens.peek(), "add parentheses");
  }

  private bound(): TimeBound | undefined {
    const { tokens } = this;
    const comparator = (["<=", ">"] as const).find((symbol) => tokens.at(symbol, 1));
    if (comparator === undefined || !tokens.accept("[")) return undefined;
    tokens.next();
    if (!/^\d+$/.test(tokens.peek().text)) tokens.fail("a whole number");
    const seconds = dataValue(BigInt(tokens.next().text));
    tokens.expect("]");
    return { comparator, seconds };
  }

  private operand(): Qtl {
    const { tokens } = this;
    return tokens.nested((): Qtl => {
      const symbol = (["=", "<", "<=", ">", ">="] as const).find((one) => tokens.at(one, 1));
      if (symbol !== undefined) {
        const left = this.name();
        tokens.next();
        const comparator = symbol === "=" ? "==" : symbol;
        return { kind: "compare", comparator, terms: [left, this.term()] };
      }
      for (const [word, kind] of Object.entries(PREFIXES)) {
        if (!tokens.accept(word)) continue;
        const bound = kind === "O" || kind === "H" ? this.bound() : undefined;
        return { kind, bound, parts: [this.operand()] };
      }
      const word = ["Forall", "Exists", "forall", "exists"].find((one) => tokens.accept(one));
      if (word === undefined) return this.atom();
      const [kind, variable] = [word.toLowerCase() as "forall" | "exists", this.name()];
      tokens.expect(".");
      return { kind, variable, seen: kind === word, parts: [this.formula()] };
    });
  }

  private atom(): Qtl {
    const { tokens } = this;
    const isInterval = tokens.accept("[");
    if (isInterval || tokens.accept("(")) {
      let formula = this.formula();
      if (isInterval) {
        tokens.expect(",");
        formula = { kind: "S", parts: [{ kind: "not", parts: [this.formula()] }, formula] };
      }
      tokens.expect(")");
      return formula;
    }
    if (tokens.peek().kind !== "name") tokens.fail("a formula");
    const name = tokens.next();
    if (/^(true|false)$/.test(name.text)) return { kind: "truth", value: name.text === "true" };
    return { kind: "call", name, terms: tokens.optionalArguments(() => this.term()) ?? [] };
  }
}

export function readQtl(source: Source): QtlFile {
  return new Grammar(scan(source, TOKEN, ({ text }) => text.slice(1, -1))).file();
}
