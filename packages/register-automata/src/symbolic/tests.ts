import { type Constraints, DIFFERENT, EMPTY, EQUAL, LESS, OPEN } from "./constraints.js";

/** An index into a thread's environment, or the complement (`~`) of a constant's number. */
export type Operand = number;

/** A guard without negation. Only DIFFERENT is true of an empty register. */
export interface Test {
  readonly kind: typeof ALL | typeof SOME | typeof EQUAL | typeof DIFFERENT | typeof LESS;
  readonly left: Operand;
  readonly right: Operand;
  readonly parts: readonly Test[];
}

/** The values of a thread's registers, then of the event, then of the step's guesses. */
export type Environment = readonly number[];

export const ALL = 10;
export const SOME = 11;

export const NO = 0;
export const YES = 1;
const UNDECIDED = 2;

const NO_PARTS: readonly Test[] = [];

export function comparison(left: Operand, kind: Test["kind"], right: Operand): Test {
  return { kind, left, right, parts: NO_PARTS };
}

export function connective(kind: typeof ALL | typeof SOME, parts: readonly Test[]): Test {
  return { kind, left: 0, right: 0, parts };
}

export function negate({ kind, left, right, parts }: Test): Test {
  if (kind === ALL || kind === SOME)
    return connective(kind === ALL ? SOME : ALL, parts.map(negate));
  if (kind !== LESS) return comparison(left, kind === EQUAL ? DIFFERENT : EQUAL, right);
  return connective(SOME, [
    comparison(right, LESS, left),
    comparison(left, EQUAL, right),
    comparison(left, DIFFERENT, left),
    comparison(right, DIFFERENT, right),
  ]);
}

export function resolve(operand: Operand, environment: Environment): number {
  return operand < 0 ? ~operand : environment[operand];
}

export function truth(known: Constraints, test: Test, environment: Environment): number {
  const { kind } = test;
  if (kind === ALL || kind === SOME) {
    const decisive = kind === ALL ? NO : YES;
    let result = 1 - decisive;
    for (const part of test.parts) {
      const value = truth(known, part, environment);
      if (value === decisive) return value;
      if (value === UNDECIDED) result = value;
    }
    return result;
  }
  const left = resolve(test.left, environment);
  const right = resolve(test.right, environment);
  if (left === EMPTY || right === EMPTY) return kind === DIFFERENT ? YES : NO;
  const relation = known.relation(left, right);
  if (relation === OPEN || (relation === DIFFERENT && kind === LESS)) return UNDECIDED;
  return (kind === DIFFERENT ? relation !== EQUAL : relation === kind) ? YES : NO;
}

/** Assumes the test's conjuncts, and puts its disjunctions aside. */
function propagate(
  known: Constraints,
  test: Test,
  environment: Environment,
  open: Test[],
): boolean {
  if (test.kind === ALL) {
    return test.parts.every((part) => propagate(known, part, environment, open));
  }
  if (test.kind === SOME) return open.push(test) > 0;
  const left = resolve(test.left, environment);
  const right = resolve(test.right, environment);
  if (left === EMPTY || right === EMPTY) return test.kind === DIFFERENT;
  return known.assume(left, test.kind, right);
}

/**
 * Calls `proceed` in each of some cases that together make up the test. Cases may overlap: making
 * them disjoint would add facts that no guard asked for, and multiply the states.
 */
export function inEachCase(
  known: Constraints,
  test: Test,
  environment: Environment,
  proceed: () => void,
): void {
  const mark = known.mark();
  const open: Test[] = [];
  const branch = (from: number): void => {
    let index = from;
    while (index < open.length && truth(known, open[index], environment) === YES) index++;
    if (index === open.length) return proceed();
    known.meter.tick();
    for (const part of open[index].parts) {
      inEachCase(known, part, environment, () => branch(index + 1));
    }
  };
  if (propagate(known, test, environment, open)) branch(0);
  known.undo(mark);
}
