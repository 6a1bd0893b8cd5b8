import { and, FALSE, InputError, not, or, type Source, type Span, TRUE } from "@myriad/core";
import { type Condition, type Net, vectorOf } from "../model/net.js";
import {
  comparison,
  constantSum,
  MAX_NESTING,
  product,
  type Property,
  scaled,
  type Sum,
  total,
  Vocabulary,
} from "./property.js";
import { MAX_DIGITS } from "./scanner.js";

const COMPARATORS = new Map([
  ["=", "=="],
  ["==", "=="],
  ["!=", "!="],
  ["<>", "!="],
  ["#", "!="],
  ["<", "<"],
  ["<=", "<="],
  [">", ">"],
  [">=", ">="],
]);
const QUERIES = new Map([
  ["EF", "reaches"],
  ["REACHABLE", "reaches"],
  ["IMPOSSIBLE", "never"],
  ["AG", "always"],
  ["INVARIANT", "always"],
]);
const TEMPORAL =
  /^([AE]?[FGX]|[AEUR]|AGEF|EFAG|ALLPATH|EXPATH|ALWAYS|EVENTUALLY|NEXTSTATE|UNTIL|RELEASE|REACHABLE|INVARIANT|IMPOSSIBLE)$/;

interface Token extends Span {
  readonly text: string;
}

type Value = Condition | Sum;

/** A name may hold any operator, so a run of characters is taken apart only if it names no place. */
function tokenise(source: Source, words: Vocabulary): Token[] {
  const tokens: Token[] = [];
  const add = (text: string, start: number): unknown =>
    tokens.push({ source, text, start, end: start + text.length });
  for (const { 0: text, index } of source.text.matchAll(
    /\{[^}]*\}|\/\*[^]*?\*\/|[^\s,;:(){}]+|\S/g,
  )) {
    if (/^(\{.*\}|\/\*.*\*\/)$/s.test(text)) continue;
    if (words.hasPlace(text) || tokens.at(-2)?.text === "FIREABLE") add(text, index);
    else
      for (const part of text.matchAll(/<->|->|[<>!=]=|<>|[-+*<>=#]|[^-+*<>=#!]+|!/g))
        add(part[0], index + part.index);
  }
  add("", source.text.length);
  return tokens;
}

class Parser {
  private readonly tokens: readonly Token[];
  private at = 0;
  private depth = 0;

  constructor(
    source: Source,
    private readonly words: Vocabulary,
  ) {
    this.tokens = tokenise(source, words);
  }

  get atEnd(): boolean {
    return this.at === this.tokens.length - 1;
  }

  /** One formula, and the `:` or `;` after it. */
  property(id: string): Property {
    const property = this.query(id);
    if (!this.atEnd && !this.accept(":") && !this.accept(";")) this.fail("the end of the formula");
    return property;
  }

  private query(id: string): Property {
    this.accept("FORMULA");
    const start = this.at;
    const end = this.tokens.findIndex(({ text }, at) => at >= start && /^[:;]?$/.test(text));
    let [brackets, isNegated] = [0, false];
    for (;;) {
      if (this.accept("(")) brackets++;
      else if (this.accept("NOT")) isNegated = !isNegated;
      else break;
    }
    const word = this.tokens[this.at].text;
    const kind = word === "MAX" && !isNegated ? "maximum" : QUERIES.get(word);
    if (kind !== undefined) this.at++;
    const other = this.tokens
      .slice(this.at, end)
      .find(({ text }) => TEMPORAL.test(text) && !this.words.hasPlace(text));
    if (other !== undefined) {
      this.at = end;
      return { id, kind: "unsupported", operator: other.text };
    }
    if (kind === undefined) this.fail("`EF`, `AG` or `MAX`");
    const first = this.tokens[this.at];
    const value = this.equivalence();
    while (brackets-- > 0) this.expect(")");
    if (kind === "maximum") {
      const { terms, constant } = this.asSum(value, first);
      if (constant === 0n && terms.every(([, factor]) => factor >= 0n))
        return { id, kind, sum: vectorOf(terms) };
      throw new InputError("`MAX` takes a sum of places", first);
    }
    const condition = this.asCondition(value, first);
    return {
      id,
      kind: (kind === "reaches") !== isNegated ? "reaches" : "never",
      condition: kind === "always" ? not(condition) : condition,
    };
  }

  private equivalence(): Value {
    return this.junction(
      "<->",
      () => this.implication(),
      (parts, first) => {
        // Each one doubles its operands.
        if (parts.length > 2 || this.depth > 12)
          throw new InputError("too many `<->` in one another", first);
        return or([and(parts), and(parts.map(not))]);
      },
    );
  }

  private implication(): Value {
    const disjunction = (): Value =>
      this.junction("OR", () => this.junction("AND", () => this.negation(), and), or);
    return this.junction("->", disjunction, (parts) =>
      or([...parts.slice(0, -1).map(not), parts.at(-1)!]),
    );
  }

  private junction(
    word: string,
    operand: () => Value,
    join: (parts: Condition[], first: Token) => Condition,
  ): Value {
    const first = this.tokens[this.at];
    const value = operand();
    if (this.tokens[this.at].text !== word) return value;
    const parts = [this.asCondition(value, first)];
    while (this.accept(word)) parts.push(this.condition(operand));
    return join(parts, first);
  }

  private negation(): Value {
    let negations = 0;
    while (this.accept("NOT")) negations++;
    const first = this.tokens[this.at];
    let value = this.sum();
    const comparator = COMPARATORS.get(this.tokens[this.at].text);
    if (comparator !== undefined) {
      const second = this.tokens[++this.at];
      value = comparison(this.asSum(value, first), comparator, this.asSum(this.sum(), second));
    }
    if (negations === 0) return value;
    return negations % 2 ? not(this.asCondition(value, first)) : this.asCondition(value, first);
  }

  private sum(): Value {
    const first = this.tokens[this.at];
    const value = this.product();
    const parts: Sum[] = [];
    for (let sign; /^[-+]$/.test((sign = this.tokens[this.at].text));) {
      const next = this.tokens[++this.at];
      parts.push(scaled(this.asSum(this.product(), next), sign === "-" ? -1n : 1n));
    }
    return parts.length === 0 ? value : total([this.asSum(value, first), ...parts]);
  }

  private product(): Value {
    const first = this.tokens[this.at];
    let value = this.operand();
    while (this.accept("*")) {
      const next = this.tokens[this.at];
      const both = product(this.asSum(value, first), this.asSum(this.operand(), next));
      if (both === undefined) throw new InputError("a product of token counts is not linear", next);
      value = both;
    }
    return value;
  }

  private operand(): Value {
    const token = this.tokens[this.at];
    const { text } = token;
    if (/^[),:;]?$/.test(text)) this.fail("a place, a number or a condition");
    this.at++;
    if (text === "(" || text === "-") {
      // One level is eight calls deep.
      if (++this.depth > MAX_NESTING / 2)
        throw new InputError(`a formula may nest at most ${MAX_NESTING / 2} deep`, token);
      const inner =
        text === "-" ? scaled(this.asSum(this.operand(), token), -1n) : this.equivalence();
      if (text === "(") this.expect(")");
      this.depth--;
      return inner;
    }
    if (/^\d+$/.test(text) && text.length <= MAX_DIGITS) return constantSum(BigInt(text));
    if (text === "TRUE" || text === "FALSE") return text === "TRUE" ? TRUE : FALSE;
    if (text === "DEADLOCK") return this.words.deadlock;
    if (text !== "FIREABLE") return this.words.tokens(text, () => token);
    this.expect("(");
    const name = this.tokens[this.at];
    const enabled = this.words.fireable(name.text, () => name);
    this.at++;
    this.expect(")");
    return enabled;
  }

  private condition(parse: () => Value): Condition {
    const first = this.tokens[this.at];
    return this.asCondition(parse(), first);
  }

  private asCondition(value: Value, first: Token): Condition {
    if ("kind" in value) return value;
    throw new InputError(
      "expected a condition, found a number",
      first,
      "compare it, as in `p >= 1`",
    );
  }

  private asSum(value: Value, first: Token): Sum {
    if ("terms" in value) return value;
    throw new InputError("expected a number, found a condition", first);
  }

  private accept(text: string): boolean {
    return this.tokens[this.at].text === text && ++this.at > 0;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.fail(`\`${text}\``);
  }

  private fail(expected: string): never {
    const token = this.tokens[this.at];
    throw new InputError(
      `expected ${expected}, found ${this.atEnd ? "the end" : `\`${token.text}\``}`,
      token,
    );
  }
}

/** Reads formulas of LoLA 2. They are called `formula`, or `formula1`, `formula2`, … if there are several. */
export function readLolaFormulas(source: Source, net: Net): Property[] {
  const parser = new Parser(source, new Vocabulary(net));
  const properties: Property[] = [];
  do properties.push(parser.property(`formula${properties.length + 1}`));
  while (!parser.atEnd);
  return properties.length === 1 ? [{ ...properties[0], id: "formula" }] : properties;
}
