import {
  and,
  atomsOf,
  constantTruth,
  FALSE,
  getOrCreate,
  lcm,
  mapAtoms,
  type Meter,
  or,
  range,
  TRUE,
} from "@myriad/core";
import { conditionOf, type Cube, narrowed, opposite } from "./cubes.js";
import { type Letter, TooLarge } from "./machine.js";
import type { Universe } from "./model/claims.js";
import {
  atLeast,
  type Condition,
  constant,
  type Linear,
  plus,
  quantitiesOf,
  substituteIn,
  termOf,
  type Test,
  times,
  variable,
} from "./model/terms.js";
import { type Query, type Solution, valueIn } from "./query.js";

const LONGEST_PERIOD = 10_000n;

/** The values of one residue in a region. Those are an interval of an arithmetic progression. */
interface Slot {
  readonly region: Condition;
  readonly residue: bigint;
  readonly period: bigint;
}

/** All the values that pass the guards of exactly these letters. */
export interface Profile {
  readonly letters: readonly number[];
  readonly slots: readonly Slot[];
}

export const atValue = (condition: Condition, value: Linear): Condition =>
  substituteIn(condition, ({ kind }) => (kind === "data" ? value : undefined));

function periodOf({ sum }: Linear): bigint {
  return sum.reduce((period, [one]) => {
    const isPeriodic =
      one.kind === "remainder" && quantitiesOf(one.term).some(({ kind }) => kind === "data");
    return isPeriodic ? lcm(period, lcm(one.modulus, periodOf(one.term))) : period;
  }, 1n);
}

function slotsOf(cube: Cube, { domain }: Universe, meter: Meter): Slot[] {
  const period = [...cube.values()].reduce((common, { form }) => lcm(common, periodOf(form)), 1n);
  if (period > LONGEST_PERIOD)
    throw new TooLarge(`the guards repeat only after more than ${LONGEST_PERIOD} values`);
  const isInDomain =
    domain === "naturals" && cube.size > 0 ? atLeast(termOf({ kind: "data" }), 0) : TRUE;
  const region = and([conditionOf(cube.values()), isInDomain]);
  return range(Number(period))
    .map((residue) => ({ region, residue: BigInt(residue), period }))
    .filter(({ residue }) => {
      meter.tick(4);
      return (
        constantTruth(
          atValue(region, plus([times(variable("turns"), period), constant(residue)])),
        ) !== false
      );
    });
}

/** Splits the domain by the comparisons in the guards, as far as they matter. */
export function profilesOf(
  letters: ReadonlyMap<number, Letter>,
  universe: Universe,
  meter: Meter,
): Profile[] {
  const numbers = [...letters.keys()];
  const profiles = new Map<string, { letters: number[]; slots: Slot[] }>();
  const split = (cube: Cube | undefined, before: readonly Condition[]): void => {
    if (cube === undefined) return;
    meter.tick(1 + before.length);
    const guards = before.map((guard) =>
      mapAtoms<Test, Test>(guard, (test) => {
        const narrower = narrowed(cube, test);
        return narrower === cube ? TRUE : narrower ? test : FALSE;
      }),
    );
    const [test] = atomsOf(
      guards.find((guard) => constantTruth(guard) === undefined) ?? TRUE,
    ) as Test[];
    if (test !== undefined)
      return [test, opposite(test)].forEach((side) => split(narrowed(cube, side), guards));
    const passed = numbers.filter((_, at) => constantTruth(guards[at]));
    for (const slot of passed.length > 0 ? slotsOf(cube, universe, meter) : [])
      getOrCreate(profiles, `${passed}`, () => ({ letters: passed, slots: [] })).slots.push(slot);
  };
  split(
    new Map(),
    [...letters.values()].map(({ guard }) => guard),
  );
  return [...profiles.values()];
}

export function isInProfile({ slots }: Profile, value: Linear): Condition {
  return or(
    [...new Set(slots.map(({ region }) => region))].map((region) => atValue(region, value)),
  );
}

/**
 * Requires that a profile has so many values, and gives a way to list them. A slot is convex, so
 * it is enough that its first and last chosen value lie in it.
 */
export function reserve(
  query: Query,
  { slots }: Profile,
  wanted: Linear,
): (solution: Solution) => Generator<bigint> {
  if (constantTruth(slots[0].region))
    return function* () {
      for (let value = 0n; ; value++) yield value;
    };
  const stretches = slots.map(({ region, residue, period }) => {
    const [first, size] = [
      plus([times(query.integer(), period), constant(residue)]),
      query.natural(),
    ];
    const last = plus([first, times(size, period), constant(-period)]);
    query.require(or([atLeast(0, size), and([atValue(region, first), atValue(region, last)])]));
    return { first, size, period };
  });
  query.require(atLeast(plus(stretches.map(({ size }) => size)), wanted));
  return function* (solution) {
    for (const { first, size, period } of stretches) {
      const [start, count] = [valueIn(solution, first), valueIn(solution, size)];
      for (let taken = 0n; taken < count; taken++) yield start + taken * period;
    }
  };
}
