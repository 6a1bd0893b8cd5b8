import { and, FALSE, InputError, not, or, type Span, TRUE } from "@myriad/core";
import type { Dialect } from "../ltl/grammar.js";
import type { Comparator } from "../mso/predicate.js";
import { sizeGuard, type Tokens } from "../tokens.js";
import { type Path, type Pdl, pdlParts } from "./formula.js";

/** What the names in a formula stand for. Each method throws an `InputError` to refuse. */
export interface PdlVocabulary {
  /** A label, or an earlier formula. */
  formula(name: string, span: Span): Pdl;
  path(name: string, span: Span): Path;
}

interface Place<Scope> {
  readonly scope: Scope;
  readonly vocabulary: PdlVocabulary;
  /** The names that `exists prop` has bound. */
  readonly chosen: readonly string[];
  /** Counts the parts made so far. */
  readonly grow: (span: Span) => void;
}

type Template<Scope, Result> = (place: Place<Scope>) => Result;

/** A parsed formula or path, whose names are still to be looked up. */
export type PdlTemplate<Scope, Result> = (scope: Scope, vocabulary: PdlVocabulary) => Result;

const COMPARATORS: readonly Comparator[] = ["==", "!=", "<", "<=", ">", ">="];
const PATH_LEVELS = [
  ["|", "union"],
  ["&", "intersection"],
  [".", "sequence"],
] as const;

/** The sizes of results as trees, which is what a use of their names costs. */
const sizes = new WeakMap<object, number>();

class Grammar<Scope> {
  constructor(
    private readonly tokens: Tokens,
    private readonly dialect: Dialect<Scope>,
  ) {}

  formula(): Template<Scope, Pdl> {
    const left = this.implication();
    if (!this.tokens.accept("<->")) return left;
    const right = this.tokens.nested(() => this.formula());
    return (place) =>
      or([and([left(place), right(place)]), and([not(left(place)), not(right(place))])]);
  }

  path(level = 0): Template<Scope, Path> {
    if (level === PATH_LEVELS.length) return this.repetition();
    const [symbol, kind] = PATH_LEVELS[level];
    const parts = this.separated(symbol, () => this.path(level + 1));
    return parts.length === 1
      ? parts[0]
      : (place) => ({ kind, paths: parts.map((part) => part(place)) });
  }

  private separated<Item>(symbol: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.tokens.accept(symbol)) items.push(item());
    return items;
  }

  private closedBy<Item>(symbol: string, item: () => Item): Item {
    const result = this.tokens.nested(item);
    this.tokens.expect(symbol);
    return result;
  }

  private opens(word: string): boolean {
    const { tokens } = this;
    return tokens.at("(", 1) && tokens.accept(word) && tokens.accept("(");
  }

  private implication(): Template<Scope, Pdl> {
    const clauses = this.separated("|", () => this.separated("&", () => this.unary()));
    const left: Template<Scope, Pdl> = (place) =>
      or(clauses.map((clause) => and(clause.map((part) => part(place)))));
    if (!this.tokens.accept("->")) return left;
    const right = this.tokens.nested(() => this.implication());
    return (place) => or([not(left(place)), right(place)]);
  }

  private unary(): Template<Scope, Pdl> {
    const span = this.tokens.peek();
    const template = this.modality() ?? this.atom();
    return (place) => (place.grow(span), template(place));
  }

  private modality(): Template<Scope, Pdl> | undefined {
    const { tokens } = this;
    const operand = (): Template<Scope, Pdl> => tokens.nested(() => this.unary());
    if (tokens.accept("!")) {
      const body = operand();
      return (place) => not(body(place));
    }
    const { kind, text, startsLine } = tokens.peek(1);
    const hasOperand = kind === "symbol" ? "(!<[".includes(text) : kind !== "end";
    const words = ["<", "[", ...(hasOperand && !startsLine ? ["E", "A"] : [])];
    const word = words.find((one) => tokens.accept(one));
    if (word === undefined) return undefined;
    const closing = { "<": ">", "[": "]" }[word];
    const path = closing && this.closedBy(closing, () => this.path());
    const inner = operand();
    const sign = (part: Pdl): Pdl => ("[A".includes(word) ? not(part) : part);
    return (place) => {
      const body = sign(inner(place));
      return sign(
        path ? { kind: "diamond", path: path(place), body } : { kind: "somewhere", body },
      );
    };
  }

  private atom(): Template<Scope, Pdl> {
    const { tokens, dialect } = this;
    const first = tokens.peek();
    if (tokens.accept("(")) return this.closedBy(")", () => this.formula());
    if (tokens.accept("true")) return () => TRUE;
    if (tokens.accept("false")) return () => FALSE;
    if (tokens.at("prop", 1) && tokens.accept("exists")) return this.choice();
    if (this.opens("count")) return this.count();
    if (this.opens("at")) {
      const process = this.closedBy(")", () => dialect.name("a process"));
      return ({ scope }) => ({ kind: "at", process: process(scope) });
    }
    if (this.opens("loop")) {
      const path = this.closedBy(")", () => this.path());
      return (place) => ({ kind: "loop", path: path(place) });
    }
    if (this.opens("data")) {
      const left = this.closedBy(")", () => this.path());
      const comparator = this.comparator();
      if (!this.opens("data")) tokens.fail("`data(...)`");
      const right = this.closedBy(")", () => this.path());
      return (place) => ({ kind: "compare", comparator, left: left(place), right: right(place) });
    }
    const rounds = dialect.loop?.();
    if (rounds !== undefined) {
      const body = this.closedBy("}", () => this.formula());
      return (place) => and(rounds(place.scope).map((scope) => body({ ...place, scope })));
    }
    const spell = dialect.name("a formula");
    const span = tokens.since(first);
    return (place) => {
      const name = spell(place.scope);
      if (place.chosen.includes(name)) return { kind: "label", name };
      const named = used(place.vocabulary.formula(name, span), place, span);
      const labels = [...pdlParts(named)].flatMap((part) => ("name" in part ? [part.name] : []));
      const hidden = place.chosen.find((one) => labels.includes(one));
      if (hidden === undefined) return named;
      throw new InputError(`\`${name}\` has its own use for the name \`${hidden}\``, span);
    };
  }

  private comparator(): Comparator {
    return COMPARATORS.find((one) => this.tokens.accept(one)) ?? this.tokens.fail("a comparison");
  }

  private choice(): Template<Scope, Pdl> {
    const { tokens } = this;
    tokens.next();
    const spellings = tokens.list(() => this.dialect.name("a name"));
    tokens.expect(".");
    const body = tokens.nested(() => this.formula());
    return (place) => {
      const names = [...new Set(spellings.map((spell) => spell(place.scope)))];
      const chosen = [...place.chosen, ...names];
      return { kind: "choose", names, body: body({ ...place, chosen }) };
    };
  }

  private count(): Template<Scope, Pdl> {
    const first = this.tokens.peek();
    const label = this.closedBy(")", () => this.atom());
    const comparator = this.comparator();
    const limit = this.dialect.constant();
    const span = this.tokens.since(first);
    return (place) => {
      const [counted, number] = [label(place), limit(place.scope)];
      if (counted.kind !== "label" || typeof number !== "number")
        throw new InputError("`count` compares a label with a whole number", span);
      const [below, within] = [number - 1, number].map((most): Pdl =>
        most < 0 ? FALSE : { kind: "count", name: counted.name, most },
      );
      const equal = and([within, not(below)]);
      const [above, reaches] = [not(within), not(below)];
      return { "<": below, "<=": within, ">": above, ">=": reaches, "==": equal, "!=": not(equal) }[
        comparator
      ];
    };
  }

  private repetition(inner = this.step()): Template<Scope, Path> {
    const symbol = ["*", "+"].find((one) => this.tokens.accept(one));
    if (symbol === undefined) return inner;
    const star: Template<Scope, Path> = (place) => ({ kind: "star", path: inner(place) });
    return this.tokens.nested(() =>
      this.repetition(
        symbol === "*"
          ? star
          : (place) => ({ kind: "sequence", paths: [inner(place), star(place)] }),
      ),
    );
  }

  private step(): Template<Scope, Path> {
    const span = this.tokens.peek();
    const template = this.simplePath();
    return (place) => (place.grow(span), template(place));
  }

  private simplePath(): Template<Scope, Path> {
    const { tokens, dialect } = this;
    const first = tokens.peek();
    if (tokens.accept("(")) return this.closedBy(")", () => this.path());
    if (tokens.accept("self")) return () => ({ kind: "sequence", paths: [] });
    if (tokens.accept("next")) return () => ({ kind: "next" });
    if (tokens.accept("prev")) return () => ({ kind: "converse", path: { kind: "next" } });
    if (tokens.accept("~")) {
      const path = tokens.nested(() => this.step());
      return (place) => ({ kind: "converse", path: path(place) });
    }
    if (tokens.accept("{")) {
      const formula = this.closedBy("}", () => this.formula());
      return (place) => ({ kind: "test", formula: formula(place) });
    }
    if (this.opens("edge")) {
      const name = this.closedBy(")", () =>
        tokens.accept("_") ? undefined : dialect.name("a stack, queue or bag"),
      );
      return ({ scope }) => ({ kind: "edge", structure: name?.(scope) });
    }
    const spell = dialect.name("a path");
    const span = tokens.since(first);
    return (place) => used(place.vocabulary.path(spell(place.scope), span), place, span);
  }
}

function used<Result extends object>(named: Result, { grow }: Place<unknown>, span: Span): Result {
  for (let left = sizes.get(named) ?? 0; left > 0; left--) grow(span);
  return named;
}

function guarded<Scope, Result extends object>(
  template: Template<Scope, Result>,
): PdlTemplate<Scope, Result> {
  return (scope, vocabulary) => {
    const guard = sizeGuard();
    let size = 0;
    const grow = (span: Span): void => (size++, guard(span));
    const result = template({ scope, vocabulary, chosen: [], grow });
    if (result !== TRUE && result !== FALSE) sizes.set(result, size);
    return result;
  };
}

/** Reads a `pdl` formula, as far as it goes. @throws InputError */
export function readPdl<Scope>(tokens: Tokens, dialect: Dialect<Scope>): PdlTemplate<Scope, Pdl> {
  return guarded(new Grammar(tokens, dialect).formula());
}

/** Reads a path, as far as it goes. @throws InputError */
export function readPath<Scope>(tokens: Tokens, dialect: Dialect<Scope>): PdlTemplate<Scope, Path> {
  return guarded(new Grammar(tokens, dialect).path());
}
