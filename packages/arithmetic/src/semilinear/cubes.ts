import { and, atomsOf, gcd, type Meter, modulo, or } from "@myriad/core";
import { atLeast, type Condition, keyOf, type Linear, type Test, times } from "./model/terms.js";

/** `low ≤ form ≤ high`. The form has no constant. */
export interface Row {
  readonly form: Linear;
  readonly low?: bigint;
  readonly high?: bigint;
}

/** A conjunction of inequalities, with one row for all multiples of a form. */
export type Cube = ReadonlyMap<string, Row>;

export const opposite = ({ term }: Test): Test => ({
  kind: "test",
  term: { ...times(term, -1n), constant: -term.constant - 1n },
});

/** The same cube if it implies the test by one row, and `undefined` if a row contradicts it. */
export function narrowed(cube: Cube, { term: { sum, constant } }: Test): Cube | undefined {
  if (sum.length === 0) return constant >= 0n ? cube : undefined;
  const divisor = sum.reduce((common, [, factor]) => gcd(common, factor), 0n);
  const sign = sum[0][1] > 0n ? 1n : -1n;
  const form: Linear = {
    sum: sum.map(([one, factor]) => [one, (factor / divisor) * sign]),
    constant: 0n,
  };
  const slack = (constant - modulo(constant, divisor)) / divisor;
  let { low, high } = cube.get(keyOf(form)) ?? {};
  if (sign > 0n ? low !== undefined && low >= -slack : high !== undefined && high <= slack)
    return cube;
  if (sign > 0n) low = -slack;
  else high = slack;
  if (low !== undefined && high !== undefined && low > high) return undefined;
  return new Map(cube).set(keyOf(form), { form, low, high });
}

/** The rows, summed over so many solutions: necessary for a sum of solutions, but not always enough. */
export function conditionOf(
  rows: Iterable<Row>,
  solutions: Linear = { sum: [], constant: 1n },
): Condition {
  return and(
    [...rows].flatMap(({ form, low, high }) => [
      ...(low === undefined ? [] : [atLeast(form, times(solutions, low))]),
      ...(high === undefined ? [] : [atLeast(times(solutions, high), form)]),
    ]),
  );
}

/** The same condition without `not`. */
export function withoutNegation(condition: Condition, isTrue = true): Condition {
  if (condition.kind === "test") return isTrue ? condition : opposite(condition);
  if (condition.kind === "not") return withoutNegation(condition.operand, !isTrue);
  const operands = condition.operands.map((operand) => withoutNegation(operand, isTrue));
  return (condition.kind === "and") === isTrue ? and(operands) : or(operands);
}

/** Cubes whose union is the condition. Some that have no solution may be among them. */
export function* cubesOf(
  condition: Condition,
  meter: Meter,
  isPossible: (cube: Cube) => boolean = () => true,
): Generator<Cube> {
  const implies = (cube: Cube, part: Condition): boolean =>
    part.kind !== "or" && atomsOf(part).every((test) => narrowed(cube, test) === cube);
  const open: [Cube, Condition[]][] = [[new Map(), [withoutNegation(condition)]]];
  for (let next; (next = open.pop());) {
    let cube: Cube | undefined = next[0];
    const choices: (readonly Condition[])[] = [];
    for (const part of next[1]) {
      meter.tick(4);
      if (part.kind === "test") cube &&= narrowed(cube, part);
      else if (part.kind === "and") next[1].push(...part.operands);
      else if (part.kind === "or") choices.push(part.operands);
    }
    if (cube === undefined || !isPossible(cube)) continue;
    const known = cube;
    const [first, ...rest] = choices
      .filter((options) => !options.some((option) => implies(known, option)))
      .sort((one, other) => one.length - other.length);
    if (first === undefined) yield known;
    for (const option of first ?? [])
      open.push([known, [option, ...rest.map((options) => or(options))]]);
  }
}
