import { getOrCreate, range, Rational } from "@myriad/core";
import { type DataValue, dataValue, formatValue, toRational, type Word } from "@myriad/data-words";
import { numberIn, newSpelling, textOf } from "@myriad/data-words/logs";
import { dualOf, type Quota, quotaOf } from "./counting.js";
import {
  type Argument,
  type Formula,
  orderedQuantifiers,
  type Rule,
  subformulas,
  type TimeBound,
} from "./formula.js";

export interface EvaluationOptions {
  /** Counted from 0. @defaultValue 0 */
  readonly position?: number;
  /** The values of the free variables. */
  readonly bindings?: Readonly<Record<string, DataValue>>;
  /** For each position, its time in seconds. @defaultValue 0 everywhere */
  readonly times?: readonly DataValue[];
  readonly rules?: readonly Rule[];
  /** The events that `mostFrequent` compares with. @defaultValue all */
  readonly declared?: readonly string[];
  /**
   * Whether values are texts, as in a log: `7` is `"7"`, and `"7.0"` is another value that is
   * neither less nor greater. @defaultValue false
   */
  readonly asText?: boolean;
}

/** A frozen variable has no value if its position had none. */
type Valuation = ReadonlyMap<string, DataValue | undefined>;

const fits = (comparator: string, order: number): boolean =>
  comparator.includes(order < 0 ? "<" : order > 0 ? ">" : "=");

/**
 * The meaning of a formula on a finite, non-empty word, by the definition. A quantifier tries one
 * value of each kind that the word and the formula can tell apart, so the cost is exponential in
 * the nesting. It is the specification of faster engines.
 */
export function evaluate(formula: Formula, word: Word, options: EvaluationOptions = {}): boolean {
  const { position = 0, bindings = {}, times, rules = [], asText = false } = options;
  if (!(position in word)) throw new RangeError(`the word has no position ${position}`);
  const normal = (value: DataValue): DataValue => (asText ? textOf(value) : value);
  const key = (value: DataValue): string => formatValue(normal(value));
  const numberOf = (value: DataValue): Rational | undefined =>
    typeof value !== "string" ? toRational(value) : asText ? numberIn(value) : undefined;
  const ordered = orderedQuantifiers(formula);
  const known = word.flatMap((event) => event.values);
  for (const part of [formula, ...rules.map(({ body }) => body)].flatMap((f) => subformulas(f))) {
    const terms = part.kind === "compare" ? [part.left, part.right] : [];
    for (const term of part.kind === "event" ? (part.arguments ?? []) : terms) {
      if (term.kind === "literal") known.push(term.value);
    }
  }

  function candidates(quantifier: Formula, valuation: Valuation): DataValue[] {
    const held = [...known, ...valuation.values()].filter((value) => value !== undefined);
    const values = [...new Map(held.map((value) => [key(value), value])).values()];
    const isNew = (text: string): boolean => !values.some((value) => key(value) === key(text));
    if (!ordered.has(quantifier)) {
      return [
        ...values,
        range(values.length + 1)
          .map((at) => `new${at}`)
          .find(isNew)!,
      ];
    }
    const numbers = values.filter((value) => numberOf(value) !== undefined);
    const points = [Rational.of(0), ...numbers.map((value) => numberOf(value)!)];
    points.sort((a, b) => a.compare(b));
    const others = [points[0].minus(Rational.of(1))];
    points.forEach((point, at) => {
      const above = points[at + 1] ?? point.plus(Rational.of(2));
      if (point.compare(above) < 0) others.push(point, point.plus(above).dividedBy(Rational.of(2)));
    });
    return [...numbers, ...others.map((n) => (asText ? newSpelling(n, isNew) : dataValue(n)))];
  }

  function within(bound: TimeBound | undefined, from: number, to: number): boolean {
    if (bound === undefined) return true;
    const [early, late] = [Math.min(from, to), Math.max(from, to)].map((at) =>
      toRational(dataValue(times?.[at] ?? 0)),
    );
    return fits(bound.comparator, late.minus(early).compare(toRational(bound.seconds)));
  }

  const ruleValues = new Map<string, boolean>();

  function holds(part: Formula, at: number, valuation: Valuation): boolean {
    const here = (other: Formula, where = at): boolean => holds(other, where, valuation);
    const valueOf = (term: Argument): DataValue | undefined => {
      if (term.kind === "literal") return term.value;
      return term.kind === "variable" ? valuation.get(term.name) : word[at].values[0];
    };
    const equal = (left?: DataValue, right?: DataValue): boolean =>
      left !== undefined && right !== undefined && key(left) === key(right);
    const given = (variable: string, value: DataValue | undefined, body: Formula): boolean =>
      holds(body, at, new Map(valuation).set(variable, value));
    /** Whether `goal` has the truth `wanted` somewhere, and `way` has it at each step before. */
    const reaches = (
      step: 1 | -1,
      way: Formula | undefined,
      goal: Formula,
      wanted = true,
    ): boolean => {
      const bound = "bound" in part ? part.bound : undefined;
      for (let to = at; to in word; to += step) {
        const counts = within(bound, at, to) && (part.kind !== "Z" || to < at);
        if (counts && here(goal, to) === wanted) return true;
        if (way !== undefined && here(way, to) !== wanted) return false;
      }
      return false;
    };
    const weight = (
      { gain, cost }: Quota,
      hit: Formula,
      among: Formula | undefined,
      to: number,
    ): bigint => (among && !here(among, to) ? 0n : (here(hit, to) ? gain : 0n) - cost);
    switch (part.kind) {
      case "ratioR":
        return !here(dualOf(part));
      case "ratioU": {
        const quota = quotaOf(part);
        for (let [to, balance] = [at, quota.credit]; to in word; to++) {
          if (part.noDebt && balance < 0n) return false;
          if (here(part.right, to) && (balance >= 0n || part.first)) return balance >= 0n;
          balance += weight(quota, part.left, part.among, to);
        }
        return false;
      }
      case "ratioBefore": {
        const quota = quotaOf(part);
        const balance = range(at).reduce(
          (sum, to) => sum + weight(quota, part.operand, part.among, to),
          0n,
        );
        return part.comparator === "!=" ? balance !== 0n : fits(part.comparator, Number(balance));
      }
      case "mostFrequent": {
        const past = word.slice(0, at).map(({ name }) => name);
        const count = (name: string): number => past.filter((other) => other === name).length;
        return (options.declared ?? past).every((name) => count(name) <= count(part.name));
      }
      case "truth":
        return part.value;
      case "event": {
        const { name, values } = word[at];
        if (name !== part.name || part.arguments === undefined) return name === part.name;
        return (
          values.length === part.arguments.length &&
          part.arguments.every((term, i) => term.kind === "any" || equal(valueOf(term), values[i]))
        );
      }
      case "compare": {
        const sides = [valueOf(part.left), valueOf(part.right)];
        if (!/[<>]/.test(part.comparator)) return equal(...sides) === (part.comparator === "==");
        const [left, right] = sides.map((side) => (side === undefined ? side : numberOf(side)));
        return !!left && !!right && fits(part.comparator, left.compare(right));
      }
      case "rule": {
        const { parameters, body } = rules.find(({ name }) => name === part.name)!;
        const values = part.variables.map((name) => valuation.get(name));
        return getOrCreate(ruleValues, JSON.stringify([part.name, at, values]), () =>
          holds(body, at, new Map(parameters.map((name, i) => [name, values[i]]))),
        );
      }
      case "along":
      case "modality":
      case "at":
        throw new RangeError("this operator needs a nested word, which `evaluateNested` takes");
      case "not":
        return !here(part.operand);
      case "and":
        return part.operands.every((operand) => here(operand));
      case "or":
        return part.operands.some((operand) => here(operand));
      case "implies":
        return !here(part.left) || here(part.right);
      case "iff":
        return here(part.left) === here(part.right);
      case "forall":
      case "exists":
        return candidates(part, valuation)[part.kind === "forall" ? "every" : "some"]((value) =>
          given(part.variable, value, part.operand),
        );
      case "freeze":
        return given(part.variable, word[at].values[0], part.operand);
      case "X":
      case "WX":
        return at + 1 in word ? here(part.operand, at + 1) : part.kind === "WX";
      case "Y":
        return at > 0 && here(part.operand, at - 1);
      case "F":
      case "O":
        return reaches(part.kind === "F" ? 1 : -1, undefined, part.operand);
      case "G":
      case "H":
        return !reaches(part.kind === "G" ? 1 : -1, undefined, part.operand, false);
      case "U":
      case "S":
      case "Z":
        return reaches(part.kind === "U" ? 1 : -1, part.left, part.right);
      case "R":
        return !reaches(1, part.left, part.right, false);
      case "W":
        return !reaches(1, part.right, { kind: "or", operands: [part.left, part.right] }, false);
    }
  }

  return holds(formula, position, new Map(Object.entries(bindings)));
}
