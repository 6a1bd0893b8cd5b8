import { getOrCreate, Interner, type Meter, range } from "@myriad/core";
import { type Atom, type Formula, hasLabel } from "@myriad/logics/mso";
import { Diagrams, NO, YES } from "@myriad/solvers/diagrams";
import type { Letter } from "../model/language.js";
import {
  freePositions,
  POSITIONS,
  type Relation,
  relationOf,
  type Sign,
} from "../model/relations.js";

/** The variables of a diagram are the bits of the letter, then sets, and from here on modalities. */
export const MODALITIES = 1 << 20;

/** How another element y lies relative to x. */
export interface OrderType {
  /** For each dimension that is seen, the difference of ranks. -2 and 2 also stand for more. */
  readonly offsets: Readonly<Record<number, number>>;
  /** Whether the two have one value, which occurs nowhere between them. */
  readonly follows?: boolean;
}

/**
 * "At least `count` elements satisfy `body`", among those that are built before or after this one.
 * Elements are built in levels, and `ages` has a bit for the same level, the adjacent one, and the rest.
 */
export interface Modality {
  /** Which part of a procedure answers it. */
  readonly keeper: "sweep" | "class" | "left" | "right" | "seam";
  readonly isFuture: boolean;
  /** For a seam, a bit for each offset of the neighbour, from -2 to 2. */
  readonly ages: number;
  readonly count: number;
  readonly body: number;
}

/** What a procedure sees of two elements, and how it answers questions about them. */
export interface Geometry {
  readonly types: readonly OrderType[];
  sees(dimension: number, sign: Sign): boolean;
  /**
   * "Some y of these types satisfies `body`", by modalities. It may guess sets. Then it must be true
   * for the right guess, and err for any other only on the side that does not help `isPositive`.
   */
  lower(circuit: Circuit, types: ReadonlySet<OrderType>, body: number, isPositive: boolean): number;
}

/** The cases of x, each with what y has to satisfy: first if y is x, then for each order type. */
type Cases = readonly (readonly [ofX: number, ofY: readonly number[]])[];

/** For each position variable, whether it is y. */
type Slots = ReadonlyMap<string, boolean>;

/**
 * Turns sentences into one condition on each element, over its letter, its sets and modalities. What
 * the geometry cannot express is replaced by whatever helps, so that every model stays one.
 */
export class Circuit {
  readonly diagrams: Diagrams;
  readonly modalities: Modality[] = [];
  /** What every element satisfies. */
  root = YES;
  /** What some element has to satisfy. */
  readonly somewhere: number[] = [];
  private readonly sets = new Interner<string>();
  private readonly keys = new Interner<string>();
  private readonly bits: number;
  private readonly known = new Map<Formula, Map<string, Cases>>();

  constructor(
    readonly letters: readonly Letter[],
    private readonly geometry: Geometry,
    private readonly isLinear: (dimension: number) => boolean,
    readonly meter: Meter,
  ) {
    this.diagrams = new Diagrams(meter);
    this.bits = 32 - Math.clz32(Math.max(0, letters.length - 1));
  }

  assert(sentence: Formula, wanted = true): void {
    if (sentence.kind === "not") return this.assert(sentence.operand, !wanted);
    if (sentence.kind === (wanted ? "and" : "or") && "operands" in sentence)
      return (sentence.operands as Formula[]).forEach((operand) => this.assert(operand, wanted));
    const isQuantified = sentence.kind === "exists" && sentence.sort === "position";
    const body = this.unary(isQuantified ? sentence.body : sentence, wanted);
    if (isQuantified && wanted) this.somewhere.push(body);
    else this.require(wanted ? body : this.diagrams.not(body));
  }

  require(condition: number): void {
    this.root = this.diagrams.and(this.root, condition);
  }

  /** A formula whose free variables all stand for the element. */
  unary(formula: Formula, isPositive = true): number {
    const slots = new Map(freePositions(formula).map((name) => [name, false]));
    const holding = this.binary(formula, slots, isPositive).filter(([, [self]]) => self === YES);
    return this.any(holding.map(([ofX]) => ofX));
  }

  any(conditions: readonly number[]): number {
    return conditions.reduce((all, one) => this.diagrams.or(all, one), NO);
  }

  /** A code beyond the last letter stands for that one. */
  letterIs(fits: (letter: Letter, index: number) => boolean): number {
    const visit = (bit: number, code: number): number => {
      if (bit < this.bits)
        return this.diagrams.node(bit, visit(bit + 1, code), visit(bit + 1, code | (1 << bit)));
      const index = Math.min(code, this.letters.length - 1);
      return index >= 0 && fits(this.letters[index], index) ? YES : NO;
    };
    this.meter.tick(this.letters.length);
    return visit(0, 0);
  }

  has(dimension: number): number {
    return this.letterIs(({ arity }) => dimension < arity);
  }

  set(name: string): number {
    return this.diagrams.variable(this.bits + this.sets.intern(name));
  }

  modality(given: Omit<Modality, "count"> & { readonly count?: number }): number {
    const modality = { count: 1, ...given };
    const { keeper, isFuture, ages, count, body } = modality;
    if (count === 0) return YES;
    if (ages === 0 || body === NO) return NO;
    const index = this.keys.intern(`${keeper} ${isFuture} ${ages} ${count} ${body}`);
    this.modalities[index] ??= modality;
    return this.diagrams.variable(MODALITIES + 2 * index);
  }

  /** "Some other element satisfies `body`", among those of some order types. */
  diamond(fits: (type: OrderType) => boolean, body: number, isPositive: boolean): number {
    const types = new Set(this.geometry.types.filter(fits));
    return types.size === 0 || body === NO
      ? NO
      : this.geometry.lower(this, types, body, isPositive);
  }

  /** The letter and the sets that some true variables stand for. */
  elementOf(variables: readonly number[]): { letter: Letter; sets: Set<string> } {
    const code = variables.reduce((sum, one) => (one < this.bits ? sum | (1 << one) : sum), 0);
    const sets = variables
      .filter((one) => one >= this.bits)
      .map((one) => this.sets.keys[one - this.bits]);
    return { letter: this.letters[Math.min(code, this.letters.length - 1)], sets: new Set(sets) };
  }

  private constant(ofY: number): Cases {
    return [[YES, range(1 + this.geometry.types.length).map(() => ofY)]];
  }

  private about(isY: boolean | undefined, condition: number): Cases {
    if (isY) return this.constant(condition);
    return [
      [condition, this.constant(YES)[0][1]] as const,
      [this.diagrams.not(condition), this.constant(NO)[0][1]] as const,
    ].filter(([ofX]) => ofX !== NO);
  }

  private combined(left: Cases, right: Cases, join: (a: number, b: number) => number): Cases {
    const merged = new Map<string, readonly [number, readonly number[]]>();
    for (const [one, ofLeft] of left) {
      for (const [other, ofRight] of right) {
        this.meter.tick();
        const ofX = this.diagrams.and(one, other);
        if (ofX === NO) continue;
        const ofY = ofLeft.map((body, at) => join(body, ofRight[at]));
        merged.set(`${ofY}`, [this.diagrams.or(ofX, merged.get(`${ofY}`)?.[0] ?? NO), ofY]);
      }
    }
    return [...merged.values()];
  }

  private negated(cases: Cases): Cases {
    return cases.map(([ofX, ofY]) => [ofX, ofY.map((body) => this.diagrams.not(body))]);
  }

  private both = (left: Cases, right: Cases): Cases =>
    this.combined(left, right, (a, b) => this.diagrams.and(a, b));

  private either = (left: Cases, right: Cases): Cases =>
    this.combined(left, right, (a, b) => this.diagrams.or(a, b));

  private binary(formula: Formula, slots: Slots, isPositive: boolean): Cases {
    const places = freePositions(formula).map((name) => slots.get(name));
    // As one condition on y, a formula about y alone has no cases to multiply.
    if (places.length > 0 && places.every(Boolean))
      return this.constant(this.unary(formula, isPositive));
    const known = getOrCreate(this.known, formula, () => new Map());
    return getOrCreate(known, `${places} ${isPositive}`, () => {
      const inner = (part: Formula, sign = isPositive): Cases => this.binary(part, slots, sign);
      switch (formula.kind) {
        case "not":
          return this.negated(inner(formula.operand, !isPositive));
        case "and":
          return formula.operands.map((part) => inner(part)).reduce(this.both, this.constant(YES));
        case "or":
          return formula.operands.map((part) => inner(part)).reduce(this.either, this.constant(NO));
        case "iff": {
          const sides = [formula.left, formula.right];
          const failing = sides.map((side) => this.negated(inner(side, !isPositive)));
          return this.either(
            sides.map((side) => inner(side)).reduce(this.both),
            failing.reduce(this.both),
          );
        }
        default:
          return this.atom(formula, slots, isPositive) ?? this.constant(isPositive ? YES : NO);
      }
    });
  }

  private atom(atom: Atom, slots: Slots, isPositive: boolean): Cases | undefined {
    switch (atom.kind) {
      case "label":
        return this.about(
          false,
          this.letterIs(({ name }) => hasLabel({ name, values: [] }, atom.name)),
        );
      case "member":
        return this.about(false, this.set(atom.set));
      case "call": {
        const { parameters, body } = atom.definition;
        const own = new Map(parameters.map((name, at) => [name, slots.get(atom.operands[at])!]));
        return this.binary(body, own, isPositive);
      }
      case "exists": {
        const free = freePositions(atom);
        if (atom.sort !== "position" || free.some((name) => slots.get(name))) return undefined;
        const own = new Map([...free.map((name) => [name, false] as const), [atom.variable, true]]);
        return this.about(false, this.exists(atom.body, true, own, isPositive));
      }
      default: {
        const relation = relationOf(atom);
        return relation && this.related(relation, slots);
      }
    }
  }

  private related(
    { dimension, sign, left, right, holds }: Relation,
    slots: Slots,
  ): Cases | undefined {
    const direction = Number(slots.get(right)) - Number(slots.get(left));
    const isTrivial = this.isLinear(dimension) && (sign === "equality" || sign === "nextSame");
    if (direction !== 0 && !isTrivial && !this.geometry.sees(dimension, sign)) return undefined;
    const truthFor = ({ offsets, follows }: OrderType): boolean => {
      if (direction === 0 || isTrivial) return holds(2 * direction);
      if (sign === "nextSame") return Boolean(follows) && direction * offsets[POSITIONS] > 0;
      return holds(direction * offsets[dimension]);
    };
    const has = this.has(dimension);
    const truths = [holds(0), ...this.geometry.types.map(truthFor)];
    const ofY = truths.map((truth) => (!truth ? NO : direction === 0 ? YES : has));
    return this.both([[YES, ofY]], this.about(false, has));
  }

  /** "Some y satisfies the formula", or with `sign` false its negation. */
  private exists(formula: Formula, sign: boolean, slots: Slots, isPositive: boolean): number {
    const { diagrams } = this;
    if (formula.kind === "not") return this.exists(formula.operand, !sign, slots, isPositive);
    if (formula.kind === (sign ? "or" : "and") && "operands" in formula)
      return this.any(
        (formula.operands as Formula[]).map((part) => this.exists(part, sign, slots, isPositive)),
      );
    const cases = this.binary(formula, slots, isPositive === sign);
    return this.any(
      (sign ? cases : this.negated(cases)).map(([ofX, [self, ...others]]) => {
        // A body also counts for the types that ask less, which makes for plainer modalities.
        const diamonds = [...new Set(others)].map((body) => {
          const covers = (type: OrderType): boolean =>
            diagrams.without(body, others[this.geometry.types.indexOf(type)]) === NO;
          return this.diamond(covers, body, isPositive);
        });
        return diagrams.and(ofX, this.any([self, ...diamonds]));
      }),
    );
  }
}
