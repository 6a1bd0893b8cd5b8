import { InputError, type Span } from "@myriad/core";
import type { MonaExpression, MonaSort, MonaVariable, UniverseUse } from "../../model/mona.js";
import type { Names } from "./names.js";
import { calculate, checkConstant, infix, number, ofSort, operation } from "./operators.js";
import type { Scanner } from "./scanner.js";

/** Loosest first. `~` and `min` are prefixes, and have no token on their levels. */
const LEVELS = [
  "<=>",
  "=>",
  "|",
  "&",
  "",
  "in notin sub",
  "= ~= < <= > >=",
  "",
  "union",
  "inter",
  "\\",
  "+ -",
  "* /",
  ". ^",
];
const LEVEL_OF = new Map(
  LEVELS.flatMap((tokens, level) =>
    (tokens ? tokens.split(" ") : []).map((token) => [token, level]),
  ),
);
const [RELATION, TERM, SUM, PRODUCT] = ["in", "union", "+", "*"].map((token) =>
  LEVEL_OF.get(token)!,
);

export const SORTS: readonly MonaSort[] = ["boolean", "position", "set"];

const UNSUPPORTED =
  "const_tree import in_state_space prefix sometype succ tree tree_root type variant verify".split(
    " ",
  );

/** Parses formulas and terms, and checks their sorts. */
export class ExpressionReader {
  /** Whether `in` ends the expression, as in the definitions of `let0`. */
  private stopsAtIn = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly names: Names,
  ) {}

  read(sort: MonaSort, level = 0): MonaExpression {
    const { span } = this.scanner;
    return ofSort(this.expression(level), [sort], span);
  }

  /** The declaration of one variable or parameter, with its `where`. */
  variable(sort: MonaSort, universes?: readonly UniverseUse[]): MonaVariable {
    const { span } = this.scanner;
    const variable: MonaVariable = { name: this.scanner.name(), sort, universes };
    this.names.define(variable.name, { kind: "variable", sort, variable }, span);
    if (this.scanner.accept("where")) variable.where = this.read("boolean");
    return variable;
  }

  /** What follows `var1`, `ex2` and the like. */
  variables(keyword: string): MonaVariable[] {
    const universes = this.scanner.token === "[" ? this.universes() : undefined;
    return this.scanner.list(() => this.variable(SORTS[Number(keyword.at(-1))], universes));
  }

  /** An integer expression. */
  constant(level = SUM): number {
    const { scanner } = this;
    return scanner.nested(() => {
      let value = level > PRODUCT ? this.constantOperand() : this.constant(level + 1);
      while (level <= PRODUCT && LEVEL_OF.get(scanner.token) === level) {
        const { span } = scanner;
        value = calculate(scanner.next(), value, this.constant(level + 1), span);
      }
      return value;
    });
  }

  private constantOperand(): number {
    const { scanner } = this;
    const { span } = scanner;
    if (scanner.accept("-")) return -this.constant(PRODUCT);
    if (scanner.accept("(")) return this.closed(this.constant());
    if (scanner.atNumber) return calculate("+", 0, Number(scanner.next()), span);
    const meaning = scanner.atName ? this.names.lookup(scanner.token, span) : undefined;
    if (!meaning || !("kind" in meaning) || meaning.kind !== "number") scanner.fail("a constant");
    scanner.next();
    return (meaning as { value: number }).value;
  }

  private closed<Result>(result: Result, bracket = ")"): Result {
    this.scanner.expect(bracket);
    return result;
  }

  private universe(): UniverseUse {
    const { span } = this.scanner;
    const meaning = this.names.lookup(this.scanner.name(), span);
    if ("kind" in meaning && meaning.kind === "universe") return meaning.universe;
    if ("variable" in meaning && meaning.sort !== "boolean") return meaning.variable;
    throw new InputError("expected a universe, or a variable that has one", span);
  }

  private universes(): UniverseUse[] {
    this.needs(2, this.scanner.span);
    this.scanner.expect("[");
    return this.closed(
      this.scanner.list(() => this.universe()),
      "]",
    );
  }

  private needs(arity: number, span: Span): void {
    if (arity === this.names.arity) return;
    const text = span.source.text.slice(span.start, span.end);
    const hint = arity === 2 ? "begin the file with `ws2s;`" : undefined;
    throw new InputError(`\`${text}\` belongs to ${arity === 1 ? "words" : "trees"}`, span, hint);
  }

  private expression(least: number): MonaExpression {
    const { span } = this.scanner;
    return this.scanner.nested(() => this.continuing(this.operand(), least, span));
  }

  private continuing(left: MonaExpression, least: number, first: Span): MonaExpression {
    const { scanner } = this;
    const { token } = scanner;
    const level = LEVEL_OF.get(token) ?? -1;
    if (level < least || (token === "in" && this.stopsAtIn && left.sort !== "position"))
      return left;
    let result: MonaExpression;
    if (level >= SUM) result = this.suffix(left, first);
    else if (token === "&" || token === "|") {
      const operands = [ofSort(left, ["boolean"], first)];
      while (scanner.accept(token)) operands.push(this.read("boolean", level + 1));
      result = operation("boolean", token, operands);
    } else {
      scanner.next();
      const spans = [first, scanner.span];
      result = infix(token, left, this.expression(token.endsWith("=>") ? level : level + 1), spans);
    }
    return scanner.nested(() => this.continuing(result, least, first));
  }

  private suffix(operand: MonaExpression, first: Span): MonaExpression {
    const { scanner } = this;
    const { span } = scanner;
    const operator = scanner.next();
    const { sort } =
      operand.kind === "number" ? operand : ofSort(operand, ["position", "set"], first);
    this.needs(".^".includes(operator) ? 2 : 1, span);
    if (operator === "^") return operation(sort, "^", [operand]);
    if (operator === ".") return { kind: "down", sort, operand, path: scanner.bits() };
    const amount = this.constant(LEVEL_OF.get(operator)! + 1);
    const steps = operator === "-" ? -amount : amount;
    if ("+-".includes(operator) && scanner.accept("%")) {
      checkConstant(amount, span);
      ofSort(operand, ["position"], first);
      return { kind: "modulo", sort, operand, steps, modulus: this.read("position", PRODUCT + 1) };
    }
    // Constants are integers until they are used, so 2 - 5 + 4 is 1, as in MONA.
    if (operand.kind === "number") return number(calculate(operator, operand.value, amount, span));
    if ("*/".includes(operator)) throw new InputError(`\`${operator}\` needs constants`, span);
    checkConstant(Math.abs(steps), span);
    return steps < 0
      ? { kind: "back", sort, operand, steps: -steps }
      : { kind: "down", sort, operand, path: "0".repeat(steps) };
  }

  private operand(): MonaExpression {
    const { scanner, names } = this;
    const { token, span } = scanner;
    if (scanner.atNumber) {
      this.needs(1, span);
      return number(this.constantOperand());
    }
    if (scanner.atName) return this.named();
    if (UNSUPPORTED.includes(token)) throw new InputError(`\`${token}\` is not supported`, span);
    if (/^(ex|all)\d$/.test(token)) {
      return names.scoped(() => {
        const variables = this.closed(this.variables(scanner.next()), ":");
        const kind = token[0] === "e" ? "exists" : "forall";
        return { kind, sort: "boolean", variables, body: this.read("boolean") };
      });
    }
    if (/^let\d$/.test(token)) return this.definitions(SORTS[Number(scanner.next()[3])]);
    if (scanner.accept("(")) return this.closed(this.expression(0));
    if (scanner.accept("~")) return operation("boolean", "~", [this.read("boolean", RELATION)]);
    if (scanner.accept("{")) return this.closed(this.elements(), "}");
    if (scanner.accept("true") || scanner.accept("false")) {
      return { kind: "truth", sort: "boolean", value: token === "true" };
    }
    if (token === "min" || token === "max") {
      this.needs(1, span);
      scanner.next();
      return operation("position", token, [this.read("set", TERM)]);
    }
    if (scanner.accept("empty")) {
      if (!scanner.accept("(")) return operation("set", "{}", []);
      return operation("boolean", "isEmpty", [this.closed(this.read("set"))]);
    }
    if (scanner.accept("root")) return this.root(span);
    if (!scanner.accept("restrict") && !scanner.accept("export")) scanner.fail("a formula or term");
    scanner.expect("(");
    if (token === "export") this.closed(scanner.string(), ",");
    const body = this.closed(this.read("boolean"));
    return token === "export" ? body : operation("boolean", "restrict", [body]);
  }

  private root(span: Span): MonaExpression {
    const { scanner, names } = this;
    this.needs(2, span);
    if (!scanner.accept("(")) {
      if (names.universes.length <= 1) {
        return { kind: "root", sort: "position", universe: names.universes[0] ?? "" };
      }
      throw new InputError("there are several universes, so write `root(UNIVERSE)`", span);
    }
    const first = scanner.span;
    const operand = this.expression(0);
    if (scanner.accept(",")) {
      ofSort(operand, ["position"], first);
      return { kind: "isRoot", sort: "boolean", operand, universes: this.closed(this.universes()) };
    }
    if (operand.kind !== "variable") ofSort(operand, ["universe"], first);
    const universe =
      "variable" in operand ? operand.variable : (operand as { universe: string }).universe;
    return this.closed({ kind: "root", sort: "position", universe });
  }

  private elements(): MonaExpression {
    const { scanner } = this;
    const elements: MonaExpression[] = [];
    if (scanner.token === "}") return operation("set", "{}", elements);
    do {
      if (elements.at(-1)?.sort === "position" && scanner.accept("...")) {
        scanner.expect(",");
        elements.push(operation("set", "...", [elements.pop()!, this.read("position")]));
      } else elements.push(this.read("position"));
    } while (scanner.accept(","));
    return operation("set", "{}", elements);
  }

  private definitions(sort: MonaSort): MonaExpression {
    const { scanner, names, stopsAtIn } = this;
    this.stopsAtIn = true;
    const items = scanner.list(() => {
      const { span } = scanner;
      const variable = { name: this.closed(scanner.name(), "="), sort };
      return { span, variable, operand: this.read(sort, sort === "boolean" ? 0 : TERM) };
    });
    this.stopsAtIn = stopsAtIn;
    scanner.expect("in");
    return names.scoped(() => {
      for (const { variable, span } of items) {
        names.define(variable.name, { kind: "variable", sort, variable }, span);
      }
      const variables = items.map(({ variable }) => variable);
      const operands = items.map(({ operand }) => operand);
      return { kind: "let", sort: "boolean", variables, operands, body: this.read("boolean") };
    });
  }

  private named(): MonaExpression {
    const { scanner } = this;
    const { span } = scanner;
    const name = scanner.next();
    if (name === "pconst" && scanner.accept("(")) {
      this.needs(1, span);
      const value = this.closed(this.constant());
      if (value < 0) throw new InputError("`pconst` needs a natural number", span);
      const digits = [...value.toString(2)].reverse();
      return operation(
        "set",
        "{}",
        digits.flatMap((digit, at) => (digit === "1" ? number(at) : [])),
      );
    }
    const meaning = this.names.lookup(name, span);
    if ("kind" in meaning) return meaning;
    const { parameters } = meaning;
    const given =
      scanner.accept("(") && !scanner.accept(")")
        ? this.closed(scanner.list(() => [scanner.span, this.expression(0)] as const))
        : [];
    if (given.length !== parameters.length) {
      throw new InputError(
        `\`${name}\` takes ${parameters.length} argument(s), not ${given.length}`,
        span,
      );
    }
    const operands = given.map(([where, operand], at) =>
      ofSort(operand, [parameters[at].sort], where),
    );
    return { kind: "call", sort: "boolean", predicate: meaning, operands };
  }
}
