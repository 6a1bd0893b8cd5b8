import { and, getOrCreate, type Meter, not, range } from "@myriad/core";
import { conditionOf, type Cube, cubesOf, type Row } from "./cubes.js";
import type { Basis } from "./hilbert.js";
import { type Machine, meets, readsOwn } from "./machine.js";
import {
  atLeast,
  type Condition,
  constant,
  equal,
  keyOf,
  type Linear,
  minus,
  plus,
  type Quantity,
  substitute,
  termOf,
  times,
} from "./model/terms.js";
import type { Profile } from "./profiles.js";
import { type Solution, valueIn } from "./query.js";
import { isShared, MOST_CASES, sidesOf } from "./sharing.js";

/** A convex set of classes. Its rows read `own` quantities: first the letters, then quotients and remainders. */
export interface Cell {
  readonly profile: Profile;
  /** The numbers of those that need not be 0. */
  readonly unknowns: readonly number[];
  readonly rows: readonly Row[];
  /** Rows that also read totals or parameters. With any, the cell is open. */
  readonly shared: readonly Row[];
  /** On totals and parameters. It must hold if a class is in the cell. */
  readonly guard: Condition;
  readonly basis?: Basis;
  /** The numbers of classes for which the sums of the shared rows are spelled out. */
  readonly sizes?: readonly bigint[];
}

const own = (counter: number): Linear => termOf({ kind: "own", counter });

const PROPAGATION_ROUNDS = 4;

type Ceilings = Map<string, bigint>;

function largest({ sum, constant }: Linear, ceilings: Ceilings): bigint | undefined {
  let most = constant;
  for (const [one, factor] of sum) {
    if (factor < 0n) continue;
    const ceiling =
      ceilings.get(keyOf(one)) ?? (one.kind === "remainder" ? one.modulus - 1n : undefined);
    if (ceiling === undefined) return undefined;
    most += factor * ceiling;
  }
  return most;
}

/** Upper bounds that the local rows imply, or `undefined` if these are seen to have no solution. */
function ceilingsOf(cube: Cube): Ceilings | undefined {
  const terms = [...cube.values()]
    .filter(({ form }) => readsOwn(form) && !isShared(form))
    .flatMap(({ form, low, high }) => [
      ...(low === undefined ? [] : [{ ...form, constant: -low }]),
      ...(high === undefined ? [] : [{ ...times(form, -1n), constant: high }]),
    ]);
  const ceilings: Ceilings = new Map();
  for (let round = 0; round < PROPAGATION_ROUNDS; round++) {
    for (const term of terms) {
      const slack = largest(term, ceilings);
      if (slack === undefined) continue;
      if (slack < 0n) return undefined;
      for (const [one, factor] of term.sum.filter(([, factor]) => factor < 0n)) {
        const ceiling = slack / -factor;
        if (ceiling <= (ceilings.get(keyOf(one)) ?? ceiling)) ceilings.set(keyOf(one), ceiling);
      }
    }
  }
  return ceilings;
}

/** Where the local side of a shared row has few values, gives a cube for each. */
function* unshared(cube: Cube, meter: Meter): Generator<Cube> {
  const ceilings = ceilingsOf(cube)!;
  for (const row of [...cube.values()].filter(({ form }) => isShared(form))) {
    const [local, rest] = sidesOf(row.form);
    const [most, least] = [largest(local, ceilings), largest(times(local, -1n), ceilings)];
    if (most === undefined || least === undefined || most + least > MOST_CASES) continue;
    const others = conditionOf([...cube.values()].filter((other) => other !== row));
    for (let value = -least; value <= most; value++) {
      const fixed = and([
        others,
        equal(local, value),
        conditionOf([{ ...row, form: plus([rest, constant(value)]) }]),
      ]);
      for (const part of cubesOf(fixed, meter, isPossible)) yield* unshared(part, meter);
    }
    return;
  }
  yield cube;
}

const isPossible = (cube: Cube): boolean => ceilingsOf(cube) !== undefined;

function cellOf(cube: Cube, profile: Profile, letters: number): Cell {
  const ceilings = ceilingsOf(cube)!;
  const isZero = (one: Quantity): boolean => ceilings.get(keyOf(one)) === 0n;
  const unknowns = profile.letters.filter((counter) => !isZero({ kind: "own", counter }));
  const rows: Row[] = [];
  const remainders = new Map<string, Linear>();
  let next = letters;
  const flat = (term: Linear): Linear =>
    substitute(term, (one) => {
      if (one.kind === "own") return isZero(one) ? constant(0) : undefined;
      if (one.kind !== "remainder" || !readsOwn(one.term)) return undefined;
      return getOrCreate(remainders, keyOf(one), () => {
        const [quotient, rest] = [next++, next++];
        unknowns.push(quotient, rest);
        // A dividend has no negative factor, so its quotient is a natural number too.
        const { sum, constant } = minus(
          flat(one.term),
          plus([times(own(quotient), one.modulus), own(rest)]),
        );
        rows.push(
          { form: { sum, constant: 0n }, low: -constant, high: -constant },
          { form: own(rest), high: one.modulus - 1n },
        );
        return own(rest);
      });
    });
  const flattened = [...cube.values()].map((row) => ({ ...row, form: flat(row.form) }));
  rows.push(...flattened.filter(({ form }) => readsOwn(form) && !isShared(form)));
  const guard = conditionOf(flattened.filter(({ form }) => !readsOwn(form)));
  return { profile, unknowns, rows, shared: flattened.filter(({ form }) => isShared(form)), guard };
}

/** Cells that together have exactly the classes that are not empty and meet a condition. */
export function cellsOf(
  machine: Machine,
  byState: readonly Condition[],
  profile: Profile,
  meter: Meter,
): Cell[] {
  const { length } = machine.letters;
  const uses = range(length).map((letter) =>
    profile.letters.includes(letter) ? own(letter) : constant(0),
  );
  const cells = new Map<string, Cell>();
  for (const cube of cubesOf(
    and([atLeast(plus(uses), 1), meets(machine, byState, uses)]),
    meter,
    isPossible,
  )) {
    for (const part of unshared(cube, meter)) {
      const cell = cellOf(part, profile, length);
      cells.set(keyOf([cell.unknowns, cell.rows, cell.shared, cell.guard]), cell);
    }
  }
  return [...cells.values()];
}

/** Splits an open cell into the case that its shared terms are as in a solution, and the other cases. */
export function pinned(cell: Cell, size: bigint, solution: Solution): [closed: Cell, open: Cell] {
  const cases = cell.shared.map(({ form, low, high }) => {
    const [local, rest] = sidesOf(form);
    const value = valueIn(solution, rest);
    const less = (bound?: bigint): bigint | undefined =>
      bound === undefined ? bound : bound - value;
    return { row: { form: local, low: less(low), high: less(high) }, test: equal(rest, value) };
  });
  const isSo = and(cases.map(({ test }) => test));
  return [
    {
      ...cell,
      rows: [...cell.rows, ...cases.map(({ row }) => row)],
      shared: [],
      guard: and([cell.guard, isSo]),
    },
    { ...cell, guard: and([cell.guard, not(isSo)]), sizes: [...new Set(cell.sizes).add(size)] },
  ];
}
