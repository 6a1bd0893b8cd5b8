import {
  and,
  atomsOf,
  componentsOf,
  FALSE,
  mapAtoms,
  type Meter,
  or,
  range,
  TRUE,
} from "@myriad/core";
import { withoutNegation } from "./cubes.js";
import { type Machine, ownCounters, readsOwn, type Step, TooLarge } from "./machine.js";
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
  quantitiesOf,
  remainder,
  substitute,
  substituteIn,
  termOf,
  type Test,
  times,
  variable,
} from "./model/terms.js";

/** The most cases that one comparison is split into. */
export const MOST_CASES = 1000n;

const readsGlobal = (term: Linear): boolean =>
  quantitiesOf(term).some(({ kind }) => kind !== "own");

/** Whether a term joins one value's counts with what all values share. That is what can multiply. */
export const isShared = (term: Linear): boolean => readsOwn(term) && readsGlobal(term);

/** The part of a term that reads one value's counts, and the rest. */
export function sidesOf(term: Linear): [own: Linear, rest: Linear] {
  const own = { sum: term.sum.filter(([one]) => readsOwn(termOf(one))), constant: 0n };
  return [own, minus(term, own)];
}

/** The variable for what the named classes hold of a counter. */
export const heldOf = (counter: number): Linear => variable(`held.${counter}`);

function sharedRemainder({ sum }: Linear): (Quantity & { kind: "remainder" }) | undefined {
  for (const [one] of sum)
    if (one.kind === "remainder" && isShared(one.term)) return sharedRemainder(one.term) ?? one;
  return undefined;
}

/** Splits on the residue of the shared part of each remainder. */
function withLocalRemainders(condition: Condition, meter: Meter): Condition {
  return mapAtoms<Test, Test>(condition, (test) => {
    meter.tick(4);
    const found = sharedRemainder(test.term);
    if (found === undefined) return test;
    const [[own, rest], { modulus }] = [sidesOf(found.term), found];
    if (modulus > MOST_CASES)
      throw new TooLarge(
        `a remainder that mixes counts and totals has a modulus above ${MOST_CASES}`,
      );
    const cases = range(Number(modulus)).map((residue) => {
      const local = remainder(plus([own, constant(residue)]), modulus);
      const replaced = substituteIn(test, (one) =>
        keyOf(one) === keyOf(found) ? local : undefined,
      );
      return and([equal(remainder(rest, modulus), residue), withLocalRemainders(replaced, meter)]);
    });
    return or(cases);
  });
}

/**
 * Rewrites a comparison of a weight outside the class with a constant c. Once the heaviest class is
 * named, no other weighs more than what is outside it. So it weighs at most c, or the named ones
 * alone weigh c.
 */
function withoutOutside(test: Test, weights: Set<string>): Condition {
  const [own, rest] = sidesOf(test.term);
  const sign = own.sum[0]?.[1] < 0n ? 1n : -1n;
  const weight = times(own, -sign);
  if (
    own.sum.length === 0 ||
    weight.sum.some(([{ kind }, factor]) => kind !== "own" || factor < 0n)
  )
    return test;
  const over = (read: (counter: number) => Linear): Linear =>
    substitute(weight, (one) => (one.kind === "own" ? read(one.counter) : undefined));
  const total = over((counter) => termOf({ kind: "total", counter }));
  const limit = -sign * rest.constant;
  if (minus(rest, times(total, sign)).sum.length > 0 || limit > MOST_CASES) return test;
  if (sign > 0n ? limit <= 0n : limit < 0n) return sign > 0n ? TRUE : FALSE;
  weights.add(keyOf(weight));
  const cases = range(Number(limit) + (sign > 0n ? 0 : 1)).map((value) =>
    and([
      equal(weight, value),
      atLeast(times(minus(total, constant(BigInt(value) + limit)), sign), 0),
    ]),
  );
  return or([...cases, sign > 0n ? atLeast(over(heldOf), limit) : FALSE]);
}

/** The most steps of some kind on a path, if no cycle has one. */
function mostSteps(
  { edges, locations }: Machine,
  counts: (step: Step) => boolean,
  meter: Meter,
): number {
  const most = range(locations).fill(0);
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    meter.tick(edges.length);
    for (const step of edges) {
      const next = most[step.from] + Number(counts(step));
      if (next > most[step.to]) [most[step.to], isChanged] = [next, true];
    }
  }
  return most.reduce((one, other) => Math.max(one, other), 0);
}

/** A few classes get variables of their own, so that the others need share less. */
export interface Naming {
  readonly named: number;
  /** The letters that only named classes have. */
  readonly rare: ReadonlySet<number>;
  /** What the others must meet. It implies `every`, and loses no word. */
  readonly unnamed: readonly Condition[];
}

export function namingOf(machine: Machine, meter: Meter): Naming {
  const { edges, letters, every } = machine;
  const graph = range(machine.locations).map((): Step[] => []);
  for (const step of edges) graph[step.from].push(step);
  const components = componentsOf(graph, meter);
  const recurring = new Set(
    edges.flatMap(({ from, to, letter }) =>
      components[from] === components[to] ? [...letters[letter].adds.keys()] : [],
    ),
  );
  const scarce = new Set(
    every
      .flatMap((condition) => (condition.kind === "and" ? condition.operands : [condition]))
      .filter((part) => atomsOf(part).some(({ term }) => isShared(term)))
      .flatMap(ownCounters)
      .filter((counter) => !recurring.has(counter)),
  );
  const rare = new Set(
    [...letters.keys()].filter((at) =>
      [...letters[at].adds.keys()].some((counter) => scarce.has(counter)),
    ),
  );
  const weights = new Set<string>();
  const unnamed = every.map((condition) => {
    const rewritten = mapAtoms<Test, Test>(withoutNegation(condition), (test) =>
      withoutOutside(test, weights),
    );
    const left = substituteIn(rewritten, (one) =>
      one.kind === "own" && scarce.has(one.counter) ? constant(0) : undefined,
    );
    return withLocalRemainders(left, meter);
  });
  const named =
    machine.some.length +
    weights.size +
    mostSteps(machine, ({ letter }) => rare.has(letter), meter);
  return { named, rare, unnamed };
}
