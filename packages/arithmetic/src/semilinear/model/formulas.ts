import { and, getOrCreate, Interner, type Meter, modulo, not, or } from "@myriad/core";
import { toRational, type Word } from "@myriad/data-words";
import {
  equal,
  type Formula,
  type Linear,
  type Quantity,
  quantitiesOf,
  substitute,
  termOf,
  variable,
} from "./terms.js";

/** A word whose equal values are numbered alike. */
export interface ClassedWord {
  readonly events: readonly string[];
  readonly classes: readonly number[];
  /** For each class. */
  readonly values: readonly bigint[];
}

/** @throws RangeError unless each event has one whole number. */
export function classify(word: Word): ClassedWord {
  const numbers = new Interner<unknown>();
  const values: bigint[] = [];
  const classes = word.map(({ name, values: [value, ...others] }) => {
    if (value === undefined || others.length > 0)
      throw new RangeError(`\`${name}\` must have one value`);
    const number = numbers.intern(typeof value === "object" ? value.exact : value);
    if (number === values.length) {
      const { isInteger, numerator } = toRational(value);
      if (!isInteger) throw new RangeError(`\`${name}\` must have a whole number`);
      values.push(numerator);
    }
    return number;
  });
  return { events: word.map(({ name }) => name), classes, values };
}

/** What an evaluation computes with: truth values and numbers, or formulas and terms for a solver. */
export interface Algebra<Truth, Amount> {
  truth(value: boolean): Truth;
  not(operand: Truth): Truth;
  and(left: Truth, right: Truth): Truth;
  sum(constant: bigint, parts: readonly (readonly [Amount, bigint])[]): Amount;
  remainder(dividend: Amount, modulus: bigint): Amount;
  count(truths: readonly Truth[]): Amount;
  isNonNegative(amount: Amount): Truth;
  exists(body: (value: Amount, inside: Algebra<Truth, Amount>) => Truth): Truth;
}

export const EXACT: Algebra<boolean, bigint> = {
  truth: (value) => value,
  not: (operand) => !operand,
  and: (left, right) => left && right,
  sum: (constant, parts) =>
    parts.reduce((total, [amount, factor]) => total + amount * factor, constant),
  remainder: modulo,
  count: (truths) => BigInt(truths.filter(Boolean).length),
  isNonNegative: (amount) => amount >= 0n,
  exists() {
    throw new RangeError("a quantifier needs a solver");
  },
};

/** The truth of a formula at a position. Without binders, each operator is one pass over the word. */
export function evaluate<Truth, Amount>(
  whole: Formula,
  word: ClassedWord,
  given: ReadonlyMap<string, Amount>,
  algebra: Algebra<Truth, Amount>,
  meter: Meter,
  position = 0,
): Truth {
  const { events, classes, values } = word;
  type Reader<Result> = (at: number) => Result;
  type Bindings = ReadonlyMap<string, Amount>;
  const [yes, no] = [algebra.truth(true), algebra.truth(false)];
  const either = (left: Truth, right: Truth): Truth =>
    algebra.not(algebra.and(algebra.not(left), algebra.not(right)));
  const perClass = <Result>(compute: Reader<Result>): Reader<Result> => {
    const known: Result[] = [];
    return (at) => (known[classes[at]] ??= compute(at));
  };

  const quantity = (one: Quantity, bound: Bindings): Reader<Amount> => {
    if (one.kind === "data") return (at) => algebra.sum(values[classes[at]], []);
    if (one.kind === "variable" && bound.has(one.name)) return () => bound.get(one.name)!;
    if (one.kind === "remainder") {
      const dividend = term(one.term, bound);
      return (at) => algebra.remainder(dividend(at), one.modulus);
    }
    if (!("operand" in one)) throw new RangeError("a formula has a counter or a free variable");
    const operand = read(one.operand, bound);
    const groupOf = (at: number): number => (one.kind === "count" ? 0 : classes[at]);
    const groups: Truth[][] = [];
    events.forEach((_, at) => (groups[groupOf(at)] ??= []).push(operand(at)));
    const counts = groups.map((group) => algebra.count(group));
    return (at) => counts[groupOf(at)];
  };

  const term = ({ sum, constant }: Linear, bound: Bindings): Reader<Amount> => {
    const readers = sum.map(([one]) => quantity(one, bound));
    return (at) =>
      algebra.sum(
        constant,
        readers.map((reader, index) => [reader(at), sum[index][1]]),
      );
  };

  const read = (formula: Formula, bound: Bindings): Reader<Truth> => {
    meter.tick(1 + (events.length >> 3));
    switch (formula.kind) {
      case "event":
        return (at) => (events[at] === formula.name ? yes : no);
      case "test": {
        const amount = term(formula.term, bound);
        return perClass((at) => algebra.isNonNegative(amount(at)));
      }
      case "not": {
        const operand = read(formula.operand, bound);
        return (at) => algebra.not(operand(at));
      }
      case "and":
      case "or": {
        const operands = formula.operands.map((operand) => read(operand, bound));
        const [neutral, decisive] = formula.kind === "and" ? [yes, no] : [no, yes];
        return (at) => {
          let truth = neutral;
          for (const operand of operands) {
            truth = neutral === yes ? algebra.and(truth, operand(at)) : either(truth, operand(at));
            if (truth === decisive) break;
          }
          return truth;
        };
      }
      case "X":
      case "Y": {
        const [operand, step] = [read(formula.operand, bound), formula.kind === "X" ? 1 : -1];
        return (at) => (at + step in events ? operand(at + step) : no);
      }
      case "freeze": {
        const bodies = new Map<number, Reader<Truth>>();
        return (at) =>
          getOrCreate(bodies, classes[at], () => {
            const value = algebra.sum(values[classes[at]], []);
            return read(formula.operand, new Map(bound).set(formula.variable, value));
          })(at);
      }
      case "exists":
        return (at) =>
          algebra.exists((value, inside) =>
            evaluate(
              formula.operand,
              word,
              new Map(bound).set(formula.variable, value),
              inside,
              meter,
              at,
            ),
          );
      default: {
        const [left, right] = [read(formula.left, bound), read(formula.right, bound)];
        const truths = events.map(() => no);
        let truth = formula.kind === "W" ? yes : no;
        // What `truth` already has as a disjunct. This keeps a solver's formula short on a long log.
        const included = new Set<Truth>();
        for (let step = 0; step < events.length; step++) {
          const at = formula.kind === "S" ? step : events.length - 1 - step;
          const [waits, arrives] = [left(at), right(at)];
          if (waits !== yes && included.size > 0) included.clear();
          if (!included.has(arrives)) truth = either(arrives, algebra.and(waits, truth));
          if (waits === yes) included.add(arrives);
          truths[at] = truth;
        }
        return (at) => truths[at];
      }
    }
  };
  return read(whole, given)(position);
}

/** A formula that holds exactly if `body` does for some values of the parameters. */
export interface Prenex {
  readonly parameters: readonly string[];
  readonly body: Formula;
  /** The kinds of the binders that are left in the body. */
  readonly binders: ReadonlySet<"exists" | "freeze">;
}

/** Moves to the front each binder that is existential and need hold at only one position. */
export function prenex(whole: Formula): Prenex {
  const parameters: string[] = [];
  const binders = new Set<"exists" | "freeze">();
  let renamed = 0;
  /** `sign` is 1 or -1 where the part must be true or false at one position, and else 0. */
  const visit = (formula: Formula, sign: number, names: ReadonlyMap<string, string>): Formula => {
    switch (formula.kind) {
      case "event":
        return formula;
      case "test": {
        const term = substitute(formula.term, (one) => {
          if ("operand" in one) return termOf({ ...one, operand: visit(one.operand, 0, names) });
          if (one.kind !== "variable") return undefined;
          if (!names.has(one.name))
            throw new RangeError(`the variable \`${one.name}\` is not bound`);
          return variable(names.get(one.name)!);
        });
        const read = quantitiesOf(term);
        if (read.some(({ kind }) => kind === "data") && read.some((one) => "operand" in one))
          throw new RangeError(
            "a comparison that has a count may mention `data` only inside counts",
          );
        return { kind: "test", term };
      }
      case "not":
        return not(visit(formula.operand, -sign, names));
      case "and":
      case "or":
        return (formula.kind === "and" ? and : or)(
          formula.operands.map((one) => visit(one, sign, names)),
        );
      case "X":
      case "Y":
        return { kind: formula.kind, operand: visit(formula.operand, sign, names) };
      case "exists":
      case "freeze": {
        const name = `x${renamed++}`;
        const isMoved = formula.kind === "exists" ? sign > 0 : sign !== 0;
        const operand = visit(
          formula.operand,
          isMoved ? sign : 0,
          new Map(names).set(formula.variable, name),
        );
        if (!isMoved)
          return (binders.add(formula.kind), { kind: formula.kind, variable: name, operand });
        parameters.push(name);
        if (formula.kind === "exists") return operand;
        const pinned = equal(termOf({ kind: "data" }), variable(name));
        return sign > 0 ? and([pinned, operand]) : or([not(pinned), operand]);
      }
      default:
        return {
          kind: formula.kind,
          left: visit(formula.left, 0, names),
          right: visit(formula.right, Math.max(sign, 0), names),
        };
    }
  };
  return { parameters, binders, body: visit(whole, 1, new Map()) };
}
