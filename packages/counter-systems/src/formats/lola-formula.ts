import {
  and,
  FALSE,
  InputError,
  Lookahead,
  not,
  or,
  refuseLongNumber,
  type Source,
  type Span,
  tooDeep,
  TRUE,
} from "@myriad/core";
import { type Condition, type Net, vectorOf } from "../model/net.js";
import {
  comparison,
  constantSum,
  MAX_FORMULA_DEPTH,
  product,
  type Property,
  scaled,
  type Sum,
  total,
  Vocabulary,
} from "./property.js";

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

/** A comment that is never closed takes the rest of the text, so that it is searched only once. */
const WORD = /\{[^}]*\}?|\/\*[^]*?(?:\*\/|$)|[^\s,;:(){}]+|\S/g;
const PART = /<->|->|[<>!=]=|<>|[-+*<>=#]|[^-+*<>=#!]+|!/g;

interface Token extends Span {
  readonly text: string;
}

/** One level is eight calls deep. */
const MAX_DEPTH = MAX_FORMULA_DEPTH / 2;

type Value = Condition | Sum;

/** A name may hold any operator, so a run of characters is taken apart only if it names no place. */
function* tokensOf(source: Source, words: Vocabulary): Generator<Token, void> {
  const token = (text: string, start: number): Token => ({
    source,
    text,
    start,
    end: start + text.length,
  });
  let [latest, earlier] = ["", ""];
  for (const { 0: text, index } of source.text.matchAll(WORD)) {
    if (/^(\{.*\}|\/\*.*\*\/)$/s.test(text)) continue;
    if (/^(\{|\/\*)/.test(text))
      throw new InputError("this comment is never closed", token("{", index));
    if (words.hasPlace(text) || earlier === "FIREABLE") yield token(text, index);
    else for (const part of text.matchAll(PART)) yield token(part[0], index + part.index);
    [latest, earlier] = [text, latest];
  }
  yield token("", source.text.length);
}

class Parser {
  private readonly tokens: Lookahead<Token>;
  private at = 0;
  private depth = 0;

  constructor(
    source: Source,
    private readonly words: Vocabulary,
  ) {
    this.tokens = Lookahead.of(tokensOf(source, words));
  }

  get atEnd(): boolean {
    return this.token.text === "";
  }

  private get token(): Token {
    return this.tokens.at(this.at) ?? this.tokens.last!;
  }

  /** One formula, and the `:` or `;` after it. */
  property(id: string): Property {
    const property = this.query(id);
    if (!this.atEnd && !this.accept(":") && !this.accept(";")) this.fail("the end of the formula");
    return property;
  }

  private query(id: string): Property {
    this.accept("FORMULA");
    let [brackets, isNegated] = [0, false];
    for (;;) {
      if (brackets > MAX_DEPTH) throw tooDeep(this.token, MAX_DEPTH);
      if (this.accept("(")) brackets++;
      else if (this.accept("NOT")) isNegated = !isNegated;
      else break;
    }
    const word = this.token.text;
    const kind = word === "MAX" && !isNegated ? "maximum" : QUERIES.get(word);
    if (kind !== undefined) this.at++;
    const operator = this.skipIfTemporal();
    if (operator !== undefined) return { id, kind: "unsupported", operator };
    if (kind === undefined) this.fail("`EF`, `AG` or `MAX`");
    const first = this.token;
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

  /** The first temporal operator in the rest of the formula. If there is one, the rest is passed over. */
  private skipIfTemporal(): string | undefined {
    const start = this.at;
    let operator;
    for (let depth = 0; !/^[:;]?$/.test(this.token.text); this.at++) {
      const { text } = this.token;
      depth += Number(text === "(") - Number(text === ")");
      if (depth > MAX_DEPTH) throw tooDeep(this.token, MAX_DEPTH);
      if (TEMPORAL.test(text) && !this.words.hasPlace(text)) operator ??= text;
    }
    if (operator === undefined) this.at = start;
    return operator;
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
    const first = this.token;
    const value = operand();
    if (this.token.text !== word) return value;
    const parts = [this.asCondition(value, first)];
    while (this.accept(word)) parts.push(this.condition(operand));
    return join(parts, first);
  }

  private negation(): Value {
    let negations = 0;
    while (this.accept("NOT")) negations++;
    const first = this.token;
    let value = this.sum();
    const comparator = COMPARATORS.get(this.token.text);
    if (comparator !== undefined) {
      this.at++;
      const second = this.token;
      value = comparison(this.asSum(value, first), comparator, this.asSum(this.sum(), second));
    }
    if (negations === 0) return value;
    return negations % 2 ? not(this.asCondition(value, first)) : this.asCondition(value, first);
  }

  private sum(): Value {
    const first = this.token;
    const value = this.product();
    const parts: Sum[] = [];
    for (let sign; /^[-+]$/.test((sign = this.token.text));) {
      this.at++;
      const next = this.token;
      parts.push(scaled(this.asSum(this.product(), next), sign === "-" ? -1n : 1n));
    }
    return parts.length === 0 ? value : total([this.asSum(value, first), ...parts]);
  }

  private product(): Value {
    const first = this.token;
    let value = this.operand();
    while (this.accept("*")) {
      const next = this.token;
      value = product(this.asSum(value, first), this.asSum(this.operand(), next), () => next);
    }
    return value;
  }

  private operand(): Value {
    const token = this.token;
    const { text } = token;
    if (/^[),:;]?$/.test(text)) this.fail("a place, a number or a condition");
    this.at++;
    if (text === "(" || text === "-") {
      if (++this.depth > MAX_DEPTH) throw tooDeep(token, MAX_DEPTH);
      const inner =
        text === "-" ? scaled(this.asSum(this.operand(), token), -1n) : this.equivalence();
      if (text === "(") this.expect(")");
      this.depth--;
      return inner;
    }
    if (/^\d+$/.test(text)) {
      refuseLongNumber(text.length, () => token);
      return constantSum(BigInt(text));
    }
    if (text === "TRUE" || text === "FALSE") return text === "TRUE" ? TRUE : FALSE;
    if (text === "DEADLOCK") return this.words.deadlock;
    if (text !== "FIREABLE") return this.words.tokens(text, () => token);
    this.expect("(");
    const name = this.token;
    const enabled = this.words.fireable(name.text, () => name);
    this.at++;
    this.expect(")");
    return enabled;
  }

  private condition(parse: () => Value): Condition {
    const first = this.token;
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
    return this.token.text === text && ++this.at > 0;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.fail(`\`${text}\``);
  }

  private fail(expected: string): never {
    const token = this.token;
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
