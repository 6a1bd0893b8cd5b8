import { InputError, Rational, type Span, uniqueNamer } from "@myriad/core";
import { type DataValue, dataValue, toRational } from "@myriad/data-words";
import { sizeGuard, type Tokens } from "../tokens.js";
import { type OptionGrammar, readQuota, readRatio } from "./counting-grammar.js";
import type { Argument, Comparator, Formula, Term, TimeBound } from "./formula.js";
import { atFormulas, type NestedVocabulary, readWay, threadAtom } from "./nested-grammar.js";

/** How a host language spells names and constants, whose meaning may depend on its `Scope`. */
export interface Dialect<Scope> {
  name(what: string): (scope: Scope) => string;
  constant(): (scope: Scope) => DataValue;
  /** The head of a block `{ φ }` that stands for a conjunction, if one comes next. */
  loop?(): ((scope: Scope) => Scope[]) | undefined;
}

/** What the names in a formula stand for. Each method throws an `InputError` to refuse. */
export interface Vocabulary<Scope> {
  definition(name: string): Definition<Scope> | undefined;
  checkEvent(name: string, arity: number | undefined, span: Span): void;
  constant(name: string, scope: Scope, span: Span): DataValue;
  checkOrder(span: Span): void;
  /** Reads `<e> φ`, which is about the cuts of a chart. The host has to take its result out again. */
  cutStep?(step: { label?: string; matched?: boolean }, operand: Formula, span: Span): Formula;
  /** Absent where words have neither nestings nor threads. */
  readonly nested?: NestedVocabulary;
}

/** A parsed formula whose names are still to be looked up. */
export type Template<Scope> = (place: Place<Scope>) => Formula;

export interface Definition<Scope> {
  readonly parameters: readonly string[];
  readonly template: Template<Scope>;
  readonly scope: Scope;
}

interface Place<Scope> {
  readonly scope: Scope;
  readonly vocabulary: Vocabulary<Scope>;
  readonly terms: ReadonlyMap<string, Term>;
  /** The variables bound around this place, also outside the present definition. */
  readonly bound: readonly string[];
  readonly grow: (span: Span) => void;
}

/** The readings of what stands in the parentheses after a name. `_` has none. */
interface Operand<Scope> {
  readonly term?: (place: Place<Scope>) => Term;
  readonly formula?: Template<Scope>;
  readonly name?: (scope: Scope) => string;
}

const COMPARATORS: readonly Comparator[] = ["==", "!=", "<", "<=", ">", ">="];
const STEPS = ["X", "WX", "Y"] as const;
const MODALITIES = ["F", "G", "O", "H"] as const;
const ARITHMETIC = ["+", "-", "*", "/", "%"];
const UNITS = { ns: "1e-9", us: "1e-6", ms: "1e-3", s: "1", min: "60", h: "3600", d: "86400" };

/** The formula of a definition, with its parameters as free variables. */
export function instantiate<Scope>(
  { parameters, template, scope }: Definition<Scope>,
  vocabulary: Vocabulary<Scope>,
): Formula {
  const terms = new Map(
    parameters.map((name): [string, Term] => [name, { kind: "variable", name }]),
  );
  return template({ scope, vocabulary, terms, bound: parameters, grow: sizeGuard() });
}

class Grammar<Scope> {
  private readonly options: OptionGrammar<Place<Scope>> = {
    formula: () => this.formula(),
    constant: () => {
      const constant = this.dialect.constant();
      return ({ scope }) => constant(scope);
    },
  };

  constructor(
    private readonly tokens: Tokens,
    private readonly dialect: Dialect<Scope>,
  ) {}

  formula(): Template<Scope> {
    const left = this.implication();
    return this.tokens.accept("<->") ? this.pair("iff", left, () => this.formula()) : left;
  }

  private implication(): Template<Scope> {
    const left = this.junction("or", "|", () => this.junction("and", "&", () => this.infix()));
    return this.tokens.accept("->") ? this.pair("implies", left, () => this.implication()) : left;
  }

  private pair(
    kind: "iff" | "implies",
    left: Template<Scope>,
    parse: () => Template<Scope>,
  ): Template<Scope> {
    const right = this.tokens.nested(parse);
    return (place) => ({ kind, left: left(place), right: right(place) });
  }

  private junction(
    kind: "and" | "or",
    symbol: string,
    parse: () => Template<Scope>,
  ): Template<Scope> {
    const parts = [parse()];
    while (this.tokens.accept(symbol)) parts.push(parse());
    if (parts.length === 1) return parts[0];
    return (place) => ({ kind, operands: parts.map((part) => part(place)) });
  }

  private infix(): Template<Scope> {
    const left = this.prefix();
    const kind = this.oneOf(["U", "W", "R", "S", "Z"]);
    if (kind === undefined) return left;
    const along = kind === "Z" ? undefined : this.along(kind, [left], () => this.infix());
    if (along !== undefined) return along;
    const quota = kind === "U" || kind === "R" ? readQuota(this.tokens, this.options) : undefined;
    const bound = quota ? () => ({}) : this.bound();
    const right = this.tokens.nested(() => this.infix());
    if (quota !== undefined) {
      const counted = kind === "U" ? "ratioU" : "ratioR";
      return (place) => ({
        kind: counted,
        left: left(place),
        right: right(place),
        ...quota(place),
      });
    }
    return (place) => ({ kind, left: left(place), right: right(place), ...bound(place) });
  }

  /** The rest of an operator such as `U[summary]`, if its brackets come next. */
  private along(
    operator: (Formula & { kind: "along" })["operator"],
    first: readonly Template<Scope>[],
    parseLast: () => Template<Scope>,
  ): Template<Scope> | undefined {
    const way = readWay(operator, this.tokens, this.dialect);
    if (way === undefined) return undefined;
    const operands = [...first, this.tokens.nested(parseLast)];
    return (place) => ({
      kind: "along",
      operator,
      way: way(place.scope, place.vocabulary.nested),
      operands: operands.map((operand) => operand(place)),
    });
  }

  private prefix(): Template<Scope> {
    const { tokens } = this;
    const first = tokens.peek();
    const template = tokens.nested((): Template<Scope> => {
      if (tokens.at("<")) return this.cutStep();
      if (this.atTerm()) return this.comparison(first, this.term());
      const step = tokens.accept("!") ? "not" : this.oneOf(STEPS);
      if (step !== undefined) {
        const along = step === "not" ? undefined : this.along(step, [], () => this.prefix());
        if (along !== undefined) return along;
        const operand = this.prefix();
        return (place) => ({ kind: step, operand: operand(place) });
      }
      const kind = this.oneOf(MODALITIES);
      if (kind === undefined) return this.quantifier() ?? this.pastCount() ?? this.atom();
      const along = this.along(kind, [], () => this.prefix());
      if (along !== undefined) return along;
      const [bound, operand] = [this.bound(), this.prefix()];
      return (place) => ({ kind, operand: operand(place), ...bound(place) });
    });
    return (place) => (place.grow(first), template(place));
  }

  private cutStep(): Template<Scope> {
    const { tokens } = this;
    const first = tokens.next();
    const spell = tokens.accept("_") ? undefined : this.dialect.name("an event or `_`");
    const mark = this.oneOf(["matched", "unmatched"]);
    if (!tokens.accept(">")) tokens.fail(mark ? "`>`" : "`matched`, `unmatched` or `>`");
    const [span, operand] = [tokens.since(first), this.prefix()];
    return (place) => {
      const step = { label: spell?.(place.scope), matched: mark && mark === "matched" };
      const formula = place.vocabulary.cutStep?.(step, operand(place), span);
      if (formula !== undefined) return formula;
      throw new InputError("`<…>` speaks of the cuts of a chart, and here there is none", span);
    };
  }

  private quantifier(): Template<Scope> | undefined {
    const { tokens } = this;
    const named = /name|quoted/.test(tokens.peek(1).kind);
    const kind = named ? this.oneOf(["forall", "exists", "freeze"]) : undefined;
    if (kind === undefined) return undefined;
    const names = tokens.list(() => this.dialect.name("a variable"));
    tokens.expect(".");
    return names.reduceRight<Template<Scope>>(
      (body, spell) => (place) => {
        const name = spell(place.scope);
        const variable = uniqueNamer(place.bound)(name);
        const terms = new Map(place.terms).set(name, { kind: "variable", name: variable });
        const operand = body({ ...place, terms, bound: [...place.bound, variable] });
        return { kind, variable, operand };
      },
      this.formula(),
    );
  }

  private pastCount(): Template<Scope> | undefined {
    const { tokens } = this;
    const kind = tokens.at("(", 1) ? this.oneOf(["ratioBefore", "mostFrequent"]) : undefined;
    if (kind === undefined) return undefined;
    tokens.next();
    const first = tokens.peek();
    if (kind === "mostFrequent") {
      const spell = this.dialect.name("an event or proposition");
      const span = tokens.since(first);
      tokens.expect(")");
      return ({ scope, vocabulary }) => {
        const name = spell(scope);
        vocabulary.checkEvent(name, undefined, span);
        return { kind, name };
      };
    }
    const operand = this.formula();
    const among = tokens.accept("among") ? this.formula() : undefined;
    if (!tokens.accept(")")) tokens.fail(among ? "`)`" : "`among` or `)`");
    const comparator = this.oneOf(COMPARATORS) ?? tokens.fail("a comparison, such as `>= 1/2`");
    const ratio = readRatio(tokens, this.options);
    return (place) => ({
      kind,
      operand: operand(place),
      ...(among && { among: among(place) }),
      comparator,
      ratio: ratio(place),
    });
  }

  private atom(): Template<Scope> {
    const { tokens } = this;
    const first = tokens.peek();
    const rounds = this.dialect.loop?.();
    if (rounds !== undefined || tokens.accept("(")) {
      const body = this.formula();
      tokens.expect(rounds ? "}" : ")");
      if (rounds === undefined) return body;
      return (place) => ({
        kind: "and",
        operands: rounds(place.scope).map((scope) => body({ ...place, scope })),
      });
    }
    const truth = this.oneOf(["true", "false"]);
    if (truth !== undefined) return () => ({ kind: "truth", value: truth === "true" });
    const spell = this.dialect.name("a formula");
    const span = tokens.since(first);
    if (COMPARATORS.some((symbol) => tokens.at(symbol)))
      return this.comparison(first, this.named(spell, span));
    const hasFormulas = atFormulas(tokens);
    const written = tokens.optionalArguments((): Operand<Scope> => {
      if (hasFormulas) return { formula: this.formula() };
      return tokens.accept("_") ? {} : this.operand();
    });
    return (place) => applied(spell(place.scope), written, place, span);
  }

  /** A value. If it is a name, it may turn out to be a thread or a formula. */
  private operand(): Operand<Scope> {
    const { tokens } = this;
    const first = tokens.peek();
    if (!/name|quoted/.test(first.kind) || ARITHMETIC.some((symbol) => tokens.at(symbol, 1))) {
      const constant = this.dialect.constant();
      return { term: ({ scope }) => ({ kind: "literal", value: constant(scope) }) };
    }
    const truth = ["true", "false"].find((word) => tokens.at(word));
    const name = this.dialect.name("a value");
    const formula: Template<Scope> = (place) =>
      truth
        ? { kind: "truth", value: truth === "true" }
        : applied(name(place.scope), undefined, place, first);
    return { term: this.named(name, first), name, formula };
  }

  /** Whether a comparison begins here. */
  private atTerm(): boolean {
    const { tokens } = this;
    if (!/name|quoted/.test(tokens.peek().kind))
      return /number|string/.test(tokens.peek().kind) || tokens.at("-");
    const opensStep = [">", "{", "matched", "unmatched"].some((text) => tokens.at(text, 3));
    if (tokens.at("-", 1) || (tokens.at("<", 1) && opensStep))
      return ![...STEPS, ...MODALITIES].some((word) => tokens.at(word));
    return [...COMPARATORS, ...ARITHMETIC].some((symbol) => tokens.at(symbol, 1));
  }

  private comparison(first: Span, left: (place: Place<Scope>) => Term): Template<Scope> {
    const comparator = this.oneOf(COMPARATORS) ?? this.tokens.fail("a comparison");
    const right = this.term();
    const span = this.tokens.since(first);
    return (place) => {
      const sides = [left(place), right(place)];
      if (/[<>]/.test(comparator)) {
        place.vocabulary.checkOrder(span);
        if (sides.some((side) => side.kind === "literal" && typeof side.value === "string")) {
          throw new InputError(`\`${comparator}\` compares numbers, not strings`, span);
        }
      }
      return { kind: "compare", comparator, left: sides[0], right: sides[1] };
    };
  }

  private term(): (place: Place<Scope>) => Term {
    return this.operand().term!;
  }

  private named(spell: (scope: Scope) => string, span: Span): (place: Place<Scope>) => Term {
    return ({ scope, terms, vocabulary }) => {
      const name = spell(scope);
      if (terms.has(name)) return terms.get(name)!;
      if (name === "data") return { kind: "data" };
      return { kind: "literal", value: vocabulary.constant(name, scope, span) };
    };
  }

  private bound(): (place: Place<Scope>) => { bound?: TimeBound } {
    const { tokens } = this;
    if (!tokens.accept("[")) return () => ({});
    if (tokens.at("ratio")) throw new InputError("only `U` and `R` take a ratio", tokens.peek());
    const comparator = this.oneOf(["<=", "<", ">=", ">"]) ?? tokens.fail("`<=`, `<`, `>=` or `>`");
    const span = tokens.peek();
    const amount = this.dialect.constant();
    const units = Object.keys(UNITS) as (keyof typeof UNITS)[];
    const unit = Rational.parse(UNITS[this.oneOf(units) ?? "s"])!;
    if (!tokens.accept("]")) tokens.fail(`\`]\` or a unit (${units.join(", ")})`);
    return ({ scope }) => {
      const value = amount(scope);
      if (typeof value === "string" || toRational(value).numerator < 0n) {
        throw new InputError("a time bound must be a number of at least 0", span);
      }
      return { bound: { comparator, seconds: dataValue(toRational(value).times(unit)) } };
    };
  }

  private oneOf<const Word extends string>(words: readonly Word[]): Word | undefined {
    return words.find((word) => this.tokens.accept(word));
  }
}

/** An event, or a use of a formula, of a modality or of `at`. */
function applied<Scope>(
  name: string,
  written: readonly Operand<Scope>[] | undefined,
  place: Place<Scope>,
  span: Span,
): Formula {
  const { vocabulary, scope } = place;
  const modality = vocabulary.nested?.modality(name);
  if (modality !== undefined) {
    const operands = (written ?? []).map(({ formula }) => formula?.(place));
    if (operands.length === modality.sets.length && operands.every((one) => one !== undefined))
      return { kind: "modality", modality, operands };
    throw new InputError(`modality \`${name}\` takes ${modality.sets.length} formula(s)`, span);
  }
  if (name === "at" && written?.length === 1) {
    const atom = threadAtom(written[0].name?.(scope), vocabulary.nested, span);
    if (atom !== undefined) return atom;
  }
  const values = written?.map(({ term, formula }): Argument => {
    if (term !== undefined || formula === undefined) return term?.(place) ?? { kind: "any" };
    throw new InputError(`\`${name}\` is no modality, so it takes values and not formulas`, span);
  });
  const definition = vocabulary.definition(name);
  if (definition !== undefined) return expand(name, definition, values ?? [], place, span);
  vocabulary.checkEvent(name, values?.length, span);
  return values?.length ? { kind: "event", name, arguments: values } : { kind: "event", name };
}

function expand<Scope>(
  name: string,
  { parameters, template, scope }: Definition<Scope>,
  values: readonly Argument[],
  place: Place<Scope>,
  span: Span,
): Formula {
  if (values.length !== parameters.length) {
    const counts = `${parameters.length} value(s), not ${values.length}`;
    throw new InputError(`formula \`${name}\` takes ${counts}`, span);
  }
  const terms = new Map<string, Term>();
  values.forEach((value, at) => {
    if (value.kind === "variable" || value.kind === "literal") terms.set(parameters[at], value);
    else throw new InputError("a formula takes only variables and constants", span);
  });
  return template({ ...place, scope, terms });
}

/** Reads one `ltl` formula from the tokens of a host language. */
export function readFormula<Scope>(tokens: Tokens, dialect: Dialect<Scope>): Template<Scope> {
  return new Grammar(tokens, dialect).formula();
}
