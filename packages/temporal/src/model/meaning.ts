import { getOrCreate, InputError, type Meter, range } from "@myriad/core";
import type { Lasso, Word } from "@myriad/data-words";
import { type Formula, partsOf } from "@myriad/logics";
import { positionsOf } from "./claims.js";
import { atomHolds, literalsOf, namesAt, usesOrder } from "./formulas.js";
import { filled, type Held, keyOf, Values } from "./values.js";

/** A truth for each position. On a lasso the last turn of the loop repeats for ever. */
type Truths = Uint8Array;
type Bindings = ReadonlyMap<string, Held>;

/** Gives an operator that counts its truths. On a lasso, position `loop` follows the last. */
export type Counting = (
  formula: Formula,
  truthsOf: (part: Formula) => Truths,
  word: { readonly length: number; readonly loop?: number; namesAt(at: number): readonly string[] },
) => Truths;

function pastDepth(formula: Formula): number {
  const deepest = partsOf(formula).reduce((most, part) => Math.max(most, pastDepth(part)), 0);
  return deepest + (formula.kind === "Z" ? 2 : Number(/^[YOHS]$/.test(formula.kind)));
}

/** Computes each subformula at all positions at once, straight from its definition. */
class Meaning {
  private readonly events: Word;
  private readonly names: (readonly string[])[];
  private readonly loop: number | undefined;
  private readonly values: Values;
  /** For each position, the event that it shows. */
  private readonly shown: number[];

  constructor(
    formula: Formula,
    word: Word | Lasso,
    hasProps: boolean,
    private readonly meter: Meter,
    private readonly counting?: Counting,
  ) {
    const { events, loop } = positionsOf(word);
    const period = events.length - (loop ?? events.length);
    // Each operator of the past may need one more turn before its truths repeat.
    const length = events.length + period * pastDepth(formula);
    meter.tick(length);
    this.events = events;
    this.names = events.map((event) => namesAt(event, hasProps));
    this.shown = range(length).map((at) =>
      at < events.length ? at : loop! + ((at - loop!) % period),
    );
    this.loop = loop === undefined ? undefined : length - period;
    const known = [...events.flatMap(({ values }) => values), ...literalsOf(formula)];
    this.values = new Values(known, usesOrder(formula) ? "order" : "equality");
  }

  of(formula: Formula, bindings: Bindings): Truths {
    this.meter.tick(1 + (this.shown.length >> 3));
    const part = (other: Formula): Truths => this.of(other, bindings);
    const given = (variable: string, value: Held, body: Formula): Truths =>
      this.of(body, new Map(bindings).set(variable, value));
    if ("bound" in formula && formula.bound !== undefined)
      throw new InputError("a time bound needs a log: words and runs have no time");
    switch (formula.kind) {
      case "truth":
        return this.constant(formula.value);
      case "event":
      case "compare": {
        const truths = this.events.map(({ values }, at) =>
          atomHolds(formula, this.names[at], values, (name) => bindings.get(name) ?? null),
        );
        return this.tabulate((at) => truths[this.shown[at]]);
      }
      case "not":
        return part(formula.operand).map((value) => 1 - value);
      case "and":
      case "or":
        return this.join(formula.kind === "and", formula.operands, part);
      case "implies":
      case "iff": {
        const [left, right] = [part(formula.left), part(formula.right)];
        return this.tabulate(
          (at) => left[at] === right[at] || (formula.kind === "implies" && !left[at]),
        );
      }
      case "forall":
      case "exists":
        return this.join(
          formula.kind === "forall",
          this.values.options(filled([...bindings.values()])),
          (value) => given(formula.variable, value, formula.operand),
        );
      case "freeze": {
        const bodies = new Map<unknown, Truths>();
        return this.tabulate((at) => {
          const value = this.events[this.shown[at]].values[0] ?? null;
          const body = (): Truths => given(formula.variable, value, formula.operand);
          return getOrCreate(bodies, value === null ? null : keyOf(value), body)[at];
        });
      }
      case "X":
      case "WX": {
        const operand = part(formula.operand);
        return this.tabulate(
          (at) => operand[at + 1] ?? operand[this.loop ?? -1] ?? formula.kind === "WX",
        );
      }
      case "Y": {
        const operand = part(formula.operand);
        return this.tabulate((at) => at > 0 && operand[at - 1]);
      }
      case "F":
        return this.until(this.constant(true), part(formula.operand), 0);
      case "G":
        return this.until(part(formula.operand), this.constant(false), 1);
      case "U":
      case "W":
        return this.until(part(formula.left), part(formula.right), Number(formula.kind === "W"));
      case "R": {
        const [left, right] = [part(formula.left), part(formula.right)];
        return this.until(
          right,
          this.tabulate((at) => left[at] & right[at]),
          1,
        );
      }
      case "O":
        return this.since(this.constant(true), part(formula.operand), 0);
      case "H":
        return this.since(part(formula.operand), this.constant(false), 1);
      case "S":
        return this.since(part(formula.left), part(formula.right), 0);
      case "Z": {
        const left = part(formula.left);
        const since = this.since(left, part(formula.right), 0);
        return this.tabulate((at) => at > 0 && left[at] & since[at - 1]);
      }
      case "rule":
        throw new InputError("the rules of QTL can only be monitored");
      default:
        if (!this.counting)
          throw new InputError("a formula that counts needs `@myriad/arithmetic`");
        return this.counting(formula, part, {
          length: this.shown.length,
          loop: this.loop,
          namesAt: (at) => this.names[this.shown[at]],
        });
    }
  }

  private constant(value: boolean): Truths {
    return new Uint8Array(this.shown.length).fill(Number(value));
  }

  private tabulate(truthAt: (position: number) => boolean | number): Truths {
    return this.constant(false).map((_, at) => Number(truthAt(at)));
  }

  private join<Item>(
    isAnd: boolean,
    items: readonly Item[],
    truthsOf: (item: Item) => Truths,
  ): Truths {
    const result = this.constant(isAnd);
    for (const item of items) {
      const truths = truthsOf(item);
      for (let at = 0; at < result.length; at++)
        if (truths[at] !== Number(isAnd)) result[at] = truths[at];
    }
    return result;
  }

  /** @param beyond The truth if the goal never comes and the way never ends. */
  private until(way: Truths, goal: Truths, beyond: number): Truths {
    const result = this.constant(false);
    let later = beyond;
    for (const first of [this.loop ?? result.length, 0])
      for (let at = result.length - 1; at >= first; at--)
        later = result[at] = goal[at] | (way[at] & later);
    return result;
  }

  private since(way: Truths, goal: Truths, before: number): Truths {
    let earlier = before;
    return goal.map((reached, at) => (earlier = reached | (way[at] & earlier)));
  }
}

/** Whether a closed formula is true at the first position. No formula is true of the empty word. */
export function formulaAccepts(
  formula: Formula,
  word: Word | Lasso,
  hasProps: boolean,
  meter: Meter,
  counting?: Counting,
): boolean {
  return new Meaning(formula, word, hasProps, meter, counting).of(formula, new Map())[0] === 1;
}
