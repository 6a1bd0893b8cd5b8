import { InputError, type Source, type Span } from "@myriad/core";
import type { MonaExpression, MonaProgram, MonaSort, MonaVariable } from "../../model/mona.js";
import { ExpressionReader, SORTS } from "./expressions.js";
import { Names } from "./names.js";
import { number } from "./operators.js";
import { Scanner } from "./scanner.js";

export interface MonaOptions {
  /** Fetches what the file `from` includes. @defaultValue `include` is refused */
  readonly read?: (path: string, from: string) => Source;
}

/** M2L is WS1S or WS2S with every variable confined to the positions `$`. */
const M2L = "var2 $ where true; allpos $; defaultwhere1(p) = p in $; defaultwhere2(P) = P sub $;";

const MAX_INCLUDE_DEPTH = 32;

/** Collects the declarations of a file and of those that it includes. */
class ProgramReader {
  private readonly names: Names;
  private readonly variables: MonaVariable[] = [];
  private readonly defaults: { [Sort in MonaSort]?: MonaVariable } = {};
  private readonly assertions: MonaExpression[] = [];
  private readonly formulas: MonaExpression[] = [];
  private readonly open: string[] = [];
  private extent: MonaVariable | undefined;

  constructor(
    arity: 1 | 2,
    private readonly options: MonaOptions,
  ) {
    this.names = new Names(arity);
  }

  get program(): MonaProgram {
    const { names, variables, defaults, extent, assertions, formulas } = this;
    const universes = names.universes.length > 0 ? names.universes : [""];
    return { arity: names.arity, universes, variables, defaults, extent, assertions, formulas };
  }

  file(scanner: Scanner): void {
    const reader = new ExpressionReader(scanner, this.names);
    this.open.push(scanner.source.name);
    while (scanner.token !== "") {
      this.declaration(scanner, reader);
      scanner.expect(";");
    }
    this.open.pop();
  }

  private declaration(scanner: Scanner, reader: ExpressionReader): void {
    const { names } = this;
    const { token, span } = scanner;
    const accept = (...keywords: string[]): boolean =>
      keywords.some((word) => scanner.accept(word));
    if (accept("var0", "var1", "var2")) {
      for (const variable of reader.variables(token)) this.variables.push(variable);
    } else if (accept("pred", "macro")) this.predicate(scanner, reader, token === "macro");
    else if (accept("assert")) this.assertions.push(reader.read("boolean"));
    else if (accept("execute")) reader.read("boolean");
    else if (accept("include")) this.include(scanner.span, scanner.string());
    else if (accept("universe")) this.universes(scanner, span);
    else if (accept("guide")) skipGuide(scanner);
    else if (accept("const")) {
      const [where, name] = [scanner.span, scanner.name()];
      scanner.expect("=");
      names.define(name, number(reader.constant()), where);
    } else if (accept("defaultwhere1", "defaultwhere2")) {
      const sort = SORTS[Number(token.at(-1))];
      if (this.defaults[sort]) throw new InputError(`\`${token}\` is already declared`, span);
      names.scoped(() => {
        scanner.expect("(");
        const variable = (this.defaults[sort] = reader.variable(sort));
        scanner.expect(")");
        scanner.expect("=");
        variable.where = reader.read("boolean");
      });
    } else if (accept("allpos", "lastpos")) {
      const named = reader.read(token === "allpos" ? "set" : "position");
      if (named.kind !== "variable") throw new InputError(`\`${token}\` needs a variable`, span);
      if (this.extent) throw new InputError("there is already an `allpos` or `lastpos`", span);
      if (token === "lastpos" && names.arity === 2) {
        throw new InputError("`lastpos` belongs to words", span);
      }
      this.extent = named.variable;
    } else this.formulas.push(reader.read("boolean"));
  }

  private predicate(scanner: Scanner, reader: ExpressionReader, isMacro: boolean): void {
    const [span, name] = [scanner.span, scanner.name()];
    const predicate = this.names.scoped(() => {
      let sort: MonaSort | undefined;
      let parameters: MonaVariable[] = [];
      if (scanner.accept("(") && !scanner.accept(")")) {
        parameters = scanner.list(() => {
          if (scanner.accept("universe")) sort = "universe";
          else if (/^var[012]$/.test(scanner.token)) sort = SORTS[Number(scanner.next()[3])];
          return reader.variable(sort ?? scanner.fail("`var0`, `var1`, `var2` or `universe`"));
        });
        scanner.expect(")");
      }
      scanner.expect("=");
      return { isMacro, parameters, body: reader.read("boolean") };
    });
    this.names.define(name, predicate, span);
  }

  /** Universes are disjoint trees. Those without a path hang at 1, 01, 001 and so on. */
  private universes(scanner: Scanner, span: Span): void {
    const { names } = this;
    if (names.arity === 1) throw new InputError("`universe` belongs to trees", span);
    const declared = scanner.list(() => {
      const item = { span: scanner.span, name: scanner.name() };
      return { ...item, path: scanner.accept(":") ? scanner.bits() : undefined };
    });
    for (const item of declared) {
      const path = item.path ?? `${"0".repeat(names.universes.length)}1`;
      if (names.universes.some((other) => other.startsWith(path) || path.startsWith(other))) {
        throw new InputError(`universe \`${item.name}\` overlaps another`, item.span);
      }
      names.universes.push(path);
      names.define(item.name, { kind: "universe", sort: "universe", universe: path }, item.span);
    }
  }

  private include(span: Span, path: string): void {
    const { read } = this.options;
    if (read === undefined) throw new InputError("`include` needs the `read` option", span);
    let source: Source;
    try {
      source = read(path, span.source.name);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`cannot include "${path}": ${error.message}`, span);
    }
    if (this.open.includes(source.name) || this.open.length > MAX_INCLUDE_DEPTH) {
      throw new InputError(`"${path}" includes itself, or nests too deeply`, span);
    }
    this.file(new Scanner(source));
  }
}

/** A guide only tunes MONA's own representation. */
function skipGuide(scanner: Scanner): void {
  scanner.list(() => {
    for (const separators of [["->", "("], [","], [")"]]) {
      scanner.name();
      for (const separator of separators) scanner.expect(separator);
    }
  });
}

/** Reads MONA's input language: WS1S, WS2S, M2L-Str and M2L-Tree. @throws InputError */
export function readMona(input: Source | string, options: MonaOptions = {}): MonaProgram {
  const scanner = new Scanner(typeof input === "string" ? { name: "<text>", text: input } : input);
  const header = /^(ws[12]s|m2l-\w+)$/.test(scanner.token) ? scanner.next() : "";
  if (header !== "") scanner.expect(";");
  const reader = new ProgramReader(header === "ws2s" || header === "m2l-tree" ? 2 : 1, options);
  if (header.startsWith("m2l")) reader.file(new Scanner({ name: header, text: M2L }));
  if (scanner.token === "") scanner.fail("a declaration or a formula");
  reader.file(scanner);
  return reader.program;
}

const OPENING =
  /(?:ws[12]s|m2l-(?:str|tree)|true|false|(?:var|ex|all|let)[012]|pred|macro|assert|defaultwhere[12]|include)\b/y;

export function looksLikeMona(text: string): boolean {
  const blank = /[\s(~]+|#.*|\/\*[^]*?\*\/|const\s[^;\r\n]*;/y;
  OPENING.lastIndex = 0;
  while (blank.test(text)) OPENING.lastIndex = blank.lastIndex;
  return OPENING.test(text);
}
