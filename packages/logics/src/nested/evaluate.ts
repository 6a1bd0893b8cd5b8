import { type Budget, getOrCreate, InputError, Interner, Meter, range } from "@myriad/core";
import {
  bracketsOf,
  type DataEvent,
  type DataValue,
  formatEvent,
  distinctValues,
  eventAt,
  type Lasso,
  matchingOf,
  sameValue,
  type Signature,
  unusedValues,
  type Word,
} from "@myriad/data-words";
import {
  type Argument,
  type Formula,
  orderedQuantifiers,
  subformulas,
  type Way,
} from "../ltl/formula.js";
import { msoEvaluator, type Surroundings } from "../mso/evaluate.js";
import type { Formula as Mso } from "../mso/formula.js";
import { type Core, coreOf } from "./core.js";
import { causalNeighbours, type Edges, movesOf, type NestedWord, positionsOf } from "./edges.js";
import { holds, meets, type Test } from "./letters.js";

type Values = ReadonlyMap<string, DataValue | undefined>;

/** @throws InputError */
function nestedWord(word: Word, signature: Signature): NestedWord {
  const matching = matchingOf(word, signature.nestings);
  if (matching === undefined) throw new InputError("a position is a call or return twice over");
  return { word, signature, ...matching };
}

function surroundingsOf(nested: NestedWord): Surroundings {
  const { partners, brackets, signature } = nested;
  return {
    partners,
    relation(name, of) {
      const own = name === "at" ? positionsOf(of, nested) : undefined;
      if (name !== "edge") return own && ((x) => own[x] === 1);
      return (x, y) =>
        partners[x] === y && x < y && (!of || signature.nestings[brackets[x]!.nesting].name === of);
    },
  };
}

function termsOf(test: Test): readonly Argument[] {
  if (test.kind === "at") return [];
  return test.kind === "event" ? (test.arguments ?? []) : [test.left, test.right];
}

/** Both change their first argument. */
function keep(truths: Uint8Array, other: Uint8Array): Uint8Array {
  for (let at = 0; at < truths.length; at++) truths[at] &= other[at];
  return truths;
}

function without(truths: Uint8Array, other: Uint8Array): Uint8Array {
  for (let at = 0; at < truths.length; at++) truths[at] &= ~other[at];
  return truths;
}

/** The first `size` positions of a word. With a period, the last so many repeat for ever. */
class Evaluation {
  /** False if some truth of the past does not repeat yet, so that the results mean nothing. */
  isSettled = true;
  private readonly events: DataEvent[] = [];
  private readonly kinds: Int32Array;
  private readonly edges = new Map<string, Edges>();
  private readonly closed = new Map<Core, Uint8Array>();
  private readonly free = new Map<Core, readonly string[]>();
  private readonly threads = new Map<string | undefined, Uint8Array>();

  /** @param reach No move is longer, and the word has so many positions beyond `size`. */
  constructor(
    private readonly nested: NestedWord,
    private readonly constants: readonly DataValue[],
    private readonly meter: Meter,
    private readonly size = nested.word.length,
    private readonly period = 0,
    private readonly reach = 0,
  ) {
    const texts = new Interner<string>();
    this.kinds = Int32Array.from(nested.word, (event) => texts.intern(formatEvent(event)));
    this.kinds.forEach((kind, at) => (this.events[kind] ??= nested.word[at]));
  }

  truths(part: Core, values: Values): Uint8Array {
    if (this.freeIn(part).length > 0) return this.compute(part, values);
    return getOrCreate(this.closed, part, () => this.compute(part, values));
  }

  private freeIn(part: Core): readonly string[] {
    return getOrCreate(this.free, part, () => {
      if (part.kind === "test")
        return termsOf(part.test).flatMap((term) => (term.kind === "variable" ? term.name : []));
      const inner = new Set(part.operands.flatMap((operand) => this.freeIn(operand)));
      return [...inner].filter((name) => !("variable" in part) || name !== part.variable);
    });
  }

  private each(truthAt: (position: number) => unknown): Uint8Array {
    const truths = new Uint8Array(this.size);
    for (let at = 0; at < this.size; at++) truths[at] = truthAt(at) ? 1 : 0;
    return truths;
  }

  /** Asks once for each distinct event. */
  private byEvent(truthOf: (event: DataEvent) => boolean): Uint8Array {
    const { size, kinds } = this;
    const own = Uint8Array.from(this.events, (event) => Number(truthOf(event)));
    const truths = new Uint8Array(size);
    for (let at = 0; at < size; at++) truths[at] = own[kinds[at]];
    return truths;
  }

  private compute(part: Core, values: Values): Uint8Array {
    const { nested, meter } = this;
    meter.tick(1 + (this.size >> 3));
    if ("variable" in part) return this.quantified(part, values);
    const operands = part.operands.map((operand) => this.truths(operand, values));
    switch (part.kind) {
      case "test":
        return this.byEvent((event) => meets(part.test, event, nested.signature, values));
      case "not":
        return without(new Uint8Array(this.size).fill(1), operands[0]);
      case "and":
        return operands.reduce(keep, new Uint8Array(this.size).fill(1));
      case "iff":
        return this.each((at) => operands[0][at] === operands[1][at]);
      case "modality": {
        if (this.period > 0) throw new InputError("a modality is evaluated on finite words only");
        const { body, position, sets } = part.modality;
        const around = {
          ...surroundingsOf(nested),
          parameters: [position],
          sets: new Map(sets.map((name, at) => [name, operands[at]])),
        };
        return this.each(msoEvaluator(body, nested.word, { holds, budget: meter }, around));
      }
      default:
        return this.temporal(part, operands);
    }
  }

  private quantified(part: Core & { variable: string }, values: Values): Uint8Array {
    const isFrozen = part.kind === "freeze";
    const named = distinctValues(
      [
        ...this.events.flatMap((event) => event.values.slice(0, isFrozen ? 1 : undefined)),
        ...(isFrozen ? [] : [...this.constants, ...values.values()].flatMap((one) => one ?? [])),
      ],
      "equality",
    );
    const unmet = new Uint8Array(this.size).fill(1);
    for (const value of [...named, isFrozen ? undefined : unusedValues(named)()]) {
      const truths = this.truths(part.operands[0], new Map(values).set(part.variable, value));
      const isOwn = ({ values: [own] }: DataEvent): boolean =>
        own === undefined || value === undefined ? own === value : sameValue(own, value);
      without(unmet, isFrozen ? keep(this.byEvent(isOwn), truths) : truths);
    }
    return without(new Uint8Array(this.size).fill(1), unmet);
  }

  private temporal({ kind, way }: Extract<Core, { way: Way }>, operands: Uint8Array[]): Uint8Array {
    const { nested, meter, size, period, reach } = this;
    const [isFuture, isStep] = [kind === "X" || kind === "U", kind === "X" || kind === "Y"];
    const isCausal = isStep && way.thread !== undefined && way.kind === undefined;
    const { from, to } = getOrCreate(this.edges, JSON.stringify([way, isCausal && kind]), () =>
      isCausal
        ? causalNeighbours(way.thread!, isFuture, nested, meter)
        : movesOf(way, nested, meter),
    );
    const own = getOrCreate(this.threads, way.thread, () => positionsOf(way.thread, nested));
    const [left, right] = operands;
    const result = isStep ? new Uint8Array(size) : keep(right.slice(), own);
    const folded = (at: number): number =>
      at < size ? at : size - period + ((at - size) % period);
    // Edges are sorted by their targets, so one pass follows every path that does not wrap around.
    for (let isGrowing = true; isGrowing; isGrowing &&= isFuture && !isStep && period > 0) {
      meter.tick(from.length >> 3);
      isGrowing = false;
      for (let done = 0; done < from.length; done++) {
        const edge = isFuture ? from.length - 1 - done : done;
        const here = isFuture ? from[edge] : to[edge];
        if (here >= size || result[here]) continue;
        const there = isFuture ? folded(to[edge]) : from[edge];
        if (isStep ? left[there] : left[here] && result[there]) isGrowing = (result[here] = 1) > 0;
      }
    }
    for (let at = size - 2 * reach; at < size; at++)
      this.isSettled &&= result[at] === result[at - period];
    return result;
  }
}

/** The rounds of the loop after which it has no more calls of the prefix to return from. */
function roundsToUnwind({ prefix, loop }: Lasso, { nestings }: Signature): number {
  const rise = (word: Word, nesting: number): number[] =>
    word.flatMap((event) => bracketsOf(event, [nestings[nesting]]).map((one) => +one.isCall || -1));
  return nestings.reduce((most, _, at) => {
    const fall = -rise(loop, at).reduce((sum, step) => sum + step, 0);
    const calls = rise(prefix, at).filter((step) => step > 0).length;
    return Math.max(most, fall > 0 ? Math.ceil(calls / fall) + 2 : 2);
  }, 2);
}

/** A stretch of an infinite nested word after which the matching repeats with the loop. */
export function unwound(word: Lasso, signature: Signature): Lasso {
  const length = word.prefix.length + roundsToUnwind(word, signature) * word.loop.length;
  return { prefix: range(length).map((at) => eventAt(word, at)), loop: word.loop };
}

/**
 * The truth of an `ltl` formula at each position of a nested word or, if that is infinite, of its
 * prefix and one round of its loop. Each operator takes linear time, each quantifier multiplies that
 * by the number of values, and a modality is evaluated by its definition, on finite words only.
 *
 * @throws InputError, BudgetExhausted
 */
export function evaluateNested(
  formula: Formula,
  word: Word | Lasso,
  signature: Signature,
  budget?: Budget | Meter,
): boolean[] {
  const meter = Meter.of(budget);
  const core = coreOf(signature)(formula);
  if ([...orderedQuantifiers(formula)].some(({ kind }) => kind !== "freeze"))
    throw new InputError("on nested words, only a frozen value can be compared by order");
  const constants = subformulas(formula)
    .flatMap((part) => (part.kind === "event" || part.kind === "compare" ? termsOf(part) : []))
    .flatMap((term) => (term.kind === "literal" ? [term.value] : []));
  if (!("loop" in word)) {
    const evaluation = new Evaluation(nestedWord(word, signature), constants, meter);
    return Array.from(evaluation.truths(core, new Map()), Boolean);
  }
  const period = word.loop.length;
  const reach = ((signature.threads?.length ?? 0) + 2) * period;
  const start = unwound(word, signature).prefix.length;
  for (let size = start + 4 * reach; ; size += size - start) {
    meter.tick(size);
    const events = range(size + reach).map((at) => eventAt(word, at));
    const nested = nestedWord(events, signature);
    const evaluation = new Evaluation(nested, constants, meter, size, period, reach);
    const truths = evaluation.truths(core, new Map());
    if (evaluation.isSettled)
      return Array.from(truths.subarray(0, word.prefix.length + period), Boolean);
  }
}

/** The truth of a closed `mso` formula on a finite nested word. @throws InputError, BudgetExhausted */
export function evaluateNestedMso(
  formula: Mso,
  word: Word,
  signature: Signature,
  budget?: Budget | Meter,
): boolean {
  const around = surroundingsOf(nestedWord(word, signature));
  return msoEvaluator(formula, word, { holds, budget }, around)();
}
