import {
  and,
  type Budget,
  constantTruth,
  FALSE,
  getOrCreate,
  InputError,
  Meter,
  not,
  or,
  TRUE,
} from "@myriad/core";
import { event, type Signature } from "@myriad/data-words";
import type { Formula } from "../mso/formula.js";
import { type Expression, operandsOf } from "./expressions.js";
import { letterTestOf } from "./letters.js";
import {
  HOLE,
  type Place,
  type Product,
  type Sentence,
  Sentences,
  type Side,
  START,
} from "./sentences.js";

/** The words of some shape, in which a pattern with `marks` shows where the sought position is. */
type Pattern = { readonly hasHole: boolean; readonly marks: boolean } & (
  | { readonly kind: "any" | "event" | "call" | "return" }
  | { readonly kind: "concat" | "fill"; readonly left: Pattern; readonly right: Pattern }
);

const FOREST: Pattern = { kind: "any", hasHole: false, marks: false };
const CONTEXT: Pattern = { kind: "any", hasHole: true, marks: false };
const EVENT: Pattern = { kind: "event", hasHole: false, marks: true };
const WRAPS = (["call", "return"] as const).map((kind): Pattern => ({
  kind,
  hasHole: true,
  marks: true,
}));

function joined(kind: Product["kind"], left: Pattern, right: Pattern): Pattern {
  const hasHole = right.hasHole || (kind === "concat" && left.hasHole);
  return { kind, left, right, hasHole, marks: true };
}

const row = (before: Pattern, tree: Pattern, after: Pattern): Pattern =>
  joined("concat", before, joined("concat", tree, after));
const buried = (pattern: Pattern): Pattern => joined("fill", CONTEXT, pattern);
const anywhere = (patterns: Pattern[]): Pattern[] => [...patterns, ...patterns.map(buried)];

const TREES = [EVENT, ...WRAPS.map((wrap) => joined("fill", wrap, FOREST))];
const ROWS = TREES.map((tree) => row(FOREST, tree, FOREST));

/** Where a position can lie in a word without a hole, and in one with a hole. */
const PLACEMENTS = [
  anywhere(ROWS),
  anywhere([
    ...WRAPS.flatMap((wrap) => [wrap, joined("fill", wrap, CONTEXT)]).map((tree) =>
      row(FOREST, tree, FOREST),
    ),
    ...TREES.flatMap((tree) => [row(CONTEXT, tree, FOREST), row(FOREST, tree, CONTEXT)]),
    ...ROWS.map(buried).flatMap((deep) => [
      joined("concat", CONTEXT, deep),
      joined("concat", deep, CONTEXT),
    ]),
  ]),
];

class Translation {
  private readonly sentences: Sentences;
  private readonly known = new Map<Pattern, Map<string, Expression>>();
  private readonly shared = new Map<string, Expression>();
  private readonly numbers = new Map<Expression, number>();
  private readonly contexts: Expression;

  constructor(
    private readonly signature: Signature,
    private readonly events: readonly string[],
    private readonly meter: Meter,
  ) {
    this.sentences = new Sentences(meter);
    const wraps = this.share(or(this.wraps()));
    const around = this.product("concat", TRUE, this.product("concat", wraps, TRUE));
    this.contexts = this.share(or([around, this.product("fill", TRUE, around)]));
  }

  whole(formula: Formula): Expression {
    const { sentences } = this;
    const nonEmpty = sentences.exists(0, sentences.true);
    return this.on(
      FOREST,
      sentences.and([this.sentenceOf(formula, new Map(), 0), nonEmpty]),
      START,
    );
  }

  private sentenceOf(part: Formula, names: ReadonlyMap<string, Place>, depth: number): Sentence {
    const { sentences } = this;
    this.meter.tick();
    const inner = (one: Formula): Sentence => this.sentenceOf(one, names, depth);
    if (part.kind === "not") return sentences.not(inner(part.operand));
    if ("operands" in part && part.kind !== "call")
      return sentences[part.kind](part.operands.map(inner));
    const [position, test] = (part.kind !== "test" && letterTestOf(part, this.signature)) || [];
    if (test)
      return sentences.event(
        names.get(position!)!,
        this.events.filter((name) => test(event(name))),
      );
    if (part.kind === "relation" && /^(==|<|next|edge)$/.test(part.name))
      return sentences.relation(part.name as "<", names.get(part.left)!, names.get(part.right)!);
    if (part.kind === "iff") {
      const sides = [inner(part.left), inner(part.right)];
      return sentences.or([sentences.and(sides), sentences.not(sentences.or(sides))]);
    }
    if (part.kind === "call") {
      const { parameters, body } = part.definition;
      const own = parameters.map((name, at) => [name, names.get(part.operands[at])!] as const);
      return this.sentenceOf(body, new Map(own), depth);
    }
    if (part.kind !== "exists" || part.sort !== "position")
      throw new InputError("only a first-order formula without values is written as an expression");
    const own = new Map(names).set(part.variable, depth);
    return sentences.exists(depth, this.sentenceOf(part.body, own, depth + 1));
  }

  private wraps(): (Expression & { kind: "wrap" })[] {
    const [{ calls, returns }] = this.signature.nestings;
    return calls.flatMap((call) =>
      returns.map((ret) => ({ kind: "wrap", call, return: ret }) as const),
    );
  }

  /** Makes equal expressions one object. */
  private share(expression: Expression): Expression {
    const truth = constantTruth(expression);
    if (truth !== undefined) return truth ? TRUE : FALSE;
    if (this.numbers.has(expression)) return expression;
    const parts = operandsOf(expression).map((part) => this.share(part));
    const numbers = parts.map((part) => getOrCreate(this.numbers, part, () => this.numbers.size));
    const key = parts.length > 0 ? `${expression.kind} ${numbers}` : JSON.stringify(expression);
    return getOrCreate(this.shared, key, () => {
      const own =
        "operands" in expression ? { ...expression, operands: [...new Set(parts)] } : expression;
      return (this.numbers.set(own, this.numbers.size), own);
    });
  }

  private product(kind: Product["kind"], left: Expression, right: Expression): Expression {
    if (left === FALSE || right === FALSE) return FALSE;
    if (kind === "concat" && (left.kind === "empty" || right.kind === "empty"))
      return left.kind === "empty" ? right : left;
    return this.share({ kind, left, right });
  }

  /** The words of a pattern that satisfy a formula, if `variable` is at its mark. */
  private on(pattern: Pattern, sentence: Sentence, variable: Place): Expression {
    if (sentence === this.sentences.false) return FALSE;
    const own = sentence.free.length > 0 ? variable : START;
    return getOrCreate(
      getOrCreate(this.known, pattern, () => new Map()),
      `${sentence.id} ${own}`,
      () => this.share(this.translate(pattern, sentence, own)),
    );
  }

  private translate(pattern: Pattern, sentence: Sentence, variable: Place): Expression {
    this.meter.tick();
    if ("left" in pattern) {
      const { kind, left, right } = pattern;
      const sides = new Map<Place, Side>(
        variable < 0 ? [] : [[variable, left.marks ? "left" : "right"]],
      );
      const pairs = this.sentences.split(
        sentence,
        { kind, hole: right.hasHole ? "right" : "left" },
        sides,
      );
      return or(
        pairs.map(([one, other]) =>
          this.product(kind, this.on(left, one, variable), this.on(right, other, variable)),
        ),
      );
    }
    if (pattern.kind === "any") return this.unmarked(pattern, sentence);
    const isTrue = (word: readonly (string | undefined)[]): boolean =>
      holdsOn(sentence, word, new Map([[variable, pattern.kind === "return" ? 2 : 0]]));
    if (pattern.kind !== "event")
      return or(this.wraps().filter((one) => isTrue([one.call, undefined, one.return])));
    const [{ calls, returns }] = this.signature.nestings;
    const plain = this.events.filter((name) => !calls.includes(name) && !returns.includes(name));
    return or(
      plain.filter((name) => isTrue([name])).map((name) => ({ kind: "event", name }) as const),
    );
  }

  private unmarked(pattern: Pattern, sentence: Sentence): Expression {
    const all = this.share(pattern.hasHole ? this.contexts : not(this.contexts));
    if ("places" in sentence) return pattern.hasHole ? FALSE : { kind: "empty" };
    if (sentence.kind === "exists")
      return or(
        PLACEMENTS[Number(pattern.hasHole)].map((one) =>
          this.on(one, sentence.parts[0], sentence.variable),
        ),
      );
    const parts = sentence.parts.map((part) => this.on(pattern, part, START));
    if (sentence.kind === "not") return and([all, not(parts[0])]);
    return parts.length === 0 ? all : and(parts);
  }
}

/** The truth on one event, or on a call, a hole and a return. */
function holdsOn(
  sentence: Sentence,
  word: readonly (string | undefined)[],
  places: ReadonlyMap<Place, number>,
): boolean {
  if (!("places" in sentence)) {
    if (sentence.kind === "not") return !holdsOn(sentence.parts[0], word, places);
    if (sentence.kind !== "exists")
      return sentence.parts.every((part) => holdsOn(part, word, places));
    const { variable, parts } = sentence;
    return word.some(
      (name, at) => name && holdsOn(parts[0], word, new Map(places).set(variable, at)),
    );
  }
  const [from, to] = sentence.places.map((place) =>
    place >= 0 ? places.get(place)! : place === START ? -1 : place === HOLE ? 1 : word.length,
  );
  if (sentence.kind === "event") return sentence.names.includes(word[from]!);
  return sentence.kind === "<"
    ? from < to
    : to - from === { "==": 0, next: 1, edge: 2 }[sentence.kind];
}

/**
 * An expression without a star, for the non-empty well-nested words of a first-order formula. Each
 * quantifier cuts the word at its position, and may add an exponential. Equal parts are one object.
 *
 * @param signature It has one nesting.
 * @throws InputError for sets and values, and BudgetExhausted.
 */
export function toExpression(
  formula: Formula,
  events: readonly string[],
  signature: Signature,
  budget?: Budget | Meter,
): Expression {
  return new Translation(signature, events, Meter.of(budget)).whole(formula);
}
