import { didYouMean, FALSE, InputError, type Source, type Span, TRUE } from "@myriad/core";
import { scan, type Token, type Tokens } from "../tokens.js";
import { LOCAL_NAME } from "./names.js";
import {
  type Axis,
  INVERSE_AXES,
  isSelection,
  type LocationPath,
  type Operand,
  pathsOf,
  type Query,
  type Selection,
  type Step,
} from "./query.js";

const LONGEST_QUERY = 20_000;

const TOKEN = String.raw`(?<blank>\s+)|(?<name>${LOCAL_NAME}(?::(?:${LOCAL_NAME}|\*))?)|(?<number>\d+(?:\.\d*)?|\.\d+)|(?<string>"[^"]*"|'[^']*')|(?<symbol>//|::|\.\.|[!<>=]=|[-+*/|=<>()[\].@,$"'])`;

const AXES = Object.keys(INVERSE_AXES).filter((axis) => axis !== "next" && axis !== "previous");
const NODE_TESTS = ["node", "text", "comment", "processing-instruction"];
const OTHER_OPERATORS = "< <= > >= + - * div mod except intersect union eq ne".split(" ");
const SUPPORTED =
  "supported: element axes, *, |, predicates, @name, following-sibling::*[1], strings, =, !=, and, or, not()";

const unsupported = (what: string, span: Span, hint = SUPPORTED): InputError =>
  new InputError(`XPath with ${what} is not supported`, span, hint);

const anyNode = (axis: Axis): Step => ({ axis, test: "node()", predicates: [] });

type Value = Query | Operand;

class QueryParser {
  constructor(private readonly tokens: Tokens) {}

  condition(): Query {
    return truthOf(this.junction("or"));
  }

  private junction(kind: "or" | "and"): Value {
    const part = (): Value => (kind === "or" ? this.junction("and") : this.comparison());
    const parts = [part()];
    while (this.tokens.accept(kind)) parts.push(part());
    return parts.length === 1 ? parts[0] : { kind, operands: parts.map(truthOf) };
  }

  private comparison(): Value {
    const { tokens } = this;
    const side = (): [Value, Span] => {
      const first = tokens.peek();
      const value = this.union();
      if (OTHER_OPERATORS.some((operator) => tokens.at(operator)))
        throw unsupported(`the operator \`${tokens.peek().text}\``, tokens.peek());
      if (tokens.at("==")) throw new InputError("XPath compares with `=`", tokens.peek());
      return [value, tokens.since(first)];
    };
    const first = side();
    const operator = (["=", "!="] as const).find((symbol) => tokens.accept(symbol));
    if (operator === undefined) return first[0];
    const [left, right] = [first, side()].map(([value, span]) => operandOf(value, span));
    if (tokens.at("=") || tokens.at("!="))
      throw unsupported("a comparison of truth values", tokens.peek());
    return { kind: "comparison", operator, left, right };
  }

  private union(): Value {
    const first = this.tokens.peek();
    const parts = [this.path()];
    while (this.tokens.accept("|")) parts.push(this.path());
    if (parts.length === 1) return parts[0];
    if (parts.every(isSelection)) return { kind: "union", parts };
    throw new InputError("`|` joins paths", this.tokens.since(first), "write `or`");
  }

  private path(): Value {
    const { tokens } = this;
    const first = tokens.peek();
    if (tokens.at("/") && !this.atStep(1)) {
      tokens.next();
      return { kind: "path", from: "root", steps: [] };
    }
    if (tokens.at("/") || tokens.at("//")) return this.continued("root", []);
    const primary = this.primary();
    if (primary === undefined) return this.continued("context", [], true);
    if (!["[", "/", "//"].some((symbol) => tokens.at(symbol))) return primary;
    if (!isSelection(primary))
      throw new InputError("only a path can have steps and predicates", tokens.since(first));
    if (pathsOf(primary).some(({ attribute }) => attribute !== undefined))
      throw unsupported("a step or predicate after an attribute", tokens.peek());
    return this.continued(primary, [{ ...anyNode("self"), predicates: this.predicates() }]);
  }

  private primary(): Value | undefined {
    const { tokens } = this;
    const first = tokens.peek();
    if (first.kind === "string") return { kind: "literal", value: tokens.next().text };
    if (first.kind === "number")
      throw unsupported(`the number \`${first.text}\``, first, "values are strings, in quotes");
    if (tokens.at("$")) throw unsupported(`the variable \`$${tokens.peek(1).text}\``, first);
    if (tokens.at("-")) throw unsupported("the operator `-`", first);
    if (tokens.at('"') || tokens.at("'"))
      throw new InputError(`this ${first.text} is never closed`, first);
    const isCall = first.kind === "name" && tokens.at("(", 1) && !NODE_TESTS.includes(first.text);
    if (!isCall && !tokens.at("(")) return undefined;
    if (isCall && !/^(not|true|false)$/.test(tokens.next().text))
      throw unsupported(`the function \`${first.text}()\``, first);
    tokens.expect("(");
    const constant = { true: TRUE, false: FALSE }[first.text];
    const inner = constant ?? tokens.nested(() => this.junction("or"));
    tokens.expect(")");
    return first.text === "not" ? { kind: "not", operand: truthOf(inner) } : inner;
  }

  private atStep(ahead: number): boolean {
    const { tokens } = this;
    return (
      tokens.peek(ahead).kind === "name" ||
      ["*", "@", ".", ".."].some((symbol) => tokens.at(symbol, ahead))
    );
  }

  private continued(from: LocationPath["from"], steps: Step[], isAtStep = false): Selection {
    const { tokens } = this;
    for (; isAtStep || tokens.at("/") || tokens.at("//"); isAtStep = false) {
      const isDeep = !isAtStep && tokens.next().text === "//";
      const step = this.step();
      // Without positions, `//a` is `/descendant::a`.
      const isFused = isDeep && typeof step === "object" && step.axis === "child";
      if (isDeep && !isFused) steps.push(anyNode("descendant-or-self"));
      if (typeof step === "object") steps.push(isFused ? { ...step, axis: "descendant" } : step);
      else if (["[", "/", "//"].some((symbol) => tokens.at(symbol)))
        throw unsupported("a step or predicate after an attribute", tokens.peek());
      else return { kind: "path", from, steps, attribute: step };
    }
    return { kind: "path", from, steps };
  }

  /** A step to elements, or the name of an attribute. */
  private step(): Step | string {
    const { tokens } = this;
    if (tokens.accept("..")) return anyNode("parent");
    if (tokens.accept(".")) return anyNode("self");
    const first = tokens.peek();
    let axis = tokens.accept("@") ? "attribute" : "child";
    if (axis === "child" && tokens.at("::", 1)) {
      axis = tokens.next().text;
      tokens.next();
      if (axis === "namespace") throw unsupported("the axis `namespace`", first);
      if (axis !== "attribute" && !AXES.includes(axis))
        throw new InputError(`unknown axis \`${axis}\``, first, didYouMean(axis, AXES));
    }
    const test = this.nodeTest(axis);
    if (axis === "attribute") return test;
    const isAdjacent =
      test === "*" &&
      axis.endsWith("sibling") &&
      tokens.at("[") &&
      tokens.peek(1).kind === "number" &&
      Number(tokens.peek(1).text) === 1 &&
      tokens.at("]", 2);
    if (isAdjacent) {
      axis = axis === "following-sibling" ? "next" : "previous";
      for (let skipped = 0; skipped < 3; skipped++) tokens.next();
    }
    return { axis: axis as Axis, test, predicates: this.predicates() };
  }

  private nodeTest(axis: string): string {
    const { tokens } = this;
    const token = tokens.peek();
    const { text } = token;
    if (token.kind !== "name" && !tokens.at("*")) tokens.fail("a name or `*`");
    tokens.next();
    if (tokens.accept("(")) {
      // On other axes it would take text, which is ignored.
      if (text !== "node" || !/^(self|parent|descendant-or-self)$/.test(axis))
        throw unsupported(`\`${text}()\` as a step`, token);
      tokens.expect(")");
      return "node()";
    }
    if (axis === "attribute" && text === "*") throw unsupported("`@*`", token);
    if (/^(?!xml:[^*]).*:/.test(text) || (axis === "attribute" && text === "xmlns"))
      throw unsupported(`namespaces, as in \`${text}\`,`, token);
    return text;
  }

  private predicates(): Query[] {
    const { tokens } = this;
    const predicates: Query[] = [];
    while (tokens.accept("[")) {
      const first = tokens.peek();
      if (first.kind === "number" && tokens.at("]", 1))
        throw unsupported(`the positional predicate \`[${first.text}]\``, first);
      predicates.push(tokens.nested(() => this.condition()));
      tokens.expect("]");
    }
    return predicates;
  }
}

function truthOf(value: Value): Query {
  if (value.kind !== "literal") return value;
  return value.value === "" ? FALSE : TRUE;
}

function operandOf(value: Value, span: Span): Operand {
  if (value.kind === "literal") return value;
  if (!isSelection(value)) throw unsupported("a comparison of truth values", span);
  if (pathsOf(value).every(({ attribute }) => attribute !== undefined)) return value;
  throw unsupported("a comparison of an element's text", span, "end the path with `/@name`");
}

/**
 * Reads XPath 1.0 on elements and attributes.
 *
 * @throws InputError, which names any feature that is not supported.
 */
export function parseXPath(query: Source | string): Query {
  const source = typeof query === "string" ? { name: "query", text: query } : query;
  if (source.text.length > LONGEST_QUERY) {
    const span = { source, start: LONGEST_QUERY, end: LONGEST_QUERY + 1 };
    throw new InputError(`a query may have at most ${LONGEST_QUERY} characters`, span);
  }
  const tokens = scan(source, new RegExp(TOKEN, "uy"), ({ text }: Token) => text.slice(1, -1));
  const whole = new QueryParser(tokens).condition();
  if (tokens.peek().kind !== "end") tokens.fail("the end of the query");
  return whole;
}
