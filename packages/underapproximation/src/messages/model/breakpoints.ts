import type { Meter } from "@myriad/core";
import type { CutAutomaton } from "./automaton.js";
import type { Demand, Demands } from "./demands.js";
import type { Letter } from "./runs.js";

/** A demand that must not wait for ever, and one that may. Both must be met. */
type Option = readonly [some: Demand, all: Demand];

/** What must not wait for ever and was there at the last breakpoint, what is newer, and what may wait. */
export type Debts = readonly [owed: Demand, waiting: Demand, kept: Demand];

/** The ways to meet a demand. A disjunction needs no choice if it has one mood, or settles by itself. */
function optionsOf(demand: Demand, demands: Demands, meter: Meter): Option[] {
  const { isAll, parts, hasSome, hasAll } = demand;
  if (demand === demands.false) return [];
  if (!hasAll) return [[demand, demands.true]];
  if (!hasSome) return [[demands.true, demand]];
  if (!isAll && demand.settles)
    return [demand.isSafe ? [demands.true, demand] : [demand, demands.true]];
  const weakest = (options: readonly Option[]): Option[] => {
    meter.tick(1 + ((options.length * options.length) >> 2));
    const implies = (one: Option, other: Option): boolean =>
      demands.implies(one[0], other[0]) && demands.implies(one[1], other[1]);
    return options.reduce<Option[]>(
      (kept, option) =>
        kept.some((other) => implies(option, other))
          ? kept
          : [...kept.filter((other) => !implies(other, option)), option],
      [],
    );
  };
  const settling = isAll ? [] : parts.filter(({ settles }) => settles);
  const rest = parts.filter((part) => isAll || !part.settles);
  const groups = [
    settling,
    rest.filter((part) => !part.hasAll),
    rest.filter((part) => !part.hasSome),
  ];
  const factors = [
    ...groups.map((group) => demands.junction(isAll, group)),
    ...rest.filter((part) => part.hasAll && part.hasSome),
  ].map((part) => optionsOf(part, demands, meter));
  if (!isAll) return weakest(factors.flat());
  const both = (one: Option, other: Option): Option => [
    demands.junction(true, [one[0], other[0]]),
    demands.junction(true, [one[1], other[1]]),
  ];
  return factors.reduce((left, right) =>
    weakest(left.flatMap((one) => right.map((other) => both(one, other)))),
  );
}

/**
 * Miyano and Hayashi's construction. An infinite run meets a demand if it can pass infinitely many
 * breakpoints, at which nothing is `owed`, since then no existential atom is put off for ever.
 */
export function debtsAfter(
  automaton: CutAutomaton,
  [owed, waiting, kept]: Debts,
  letters: readonly Letter[],
  meter: Meter,
): Debts[] {
  const { demands } = automaton;
  const options = (...parts: Demand[]): Option[] => {
    const whole = demands.junction(true, parts);
    const rest = letters.reduce((demand, letter) => automaton.unfolded(demand, letter), whole);
    return optionsOf(rest, demands, meter);
  };
  const isBreakpoint = owed === demands.true;
  const later = isBreakpoint ? options(kept) : options(waiting, kept);
  return options(isBreakpoint ? waiting : owed).flatMap(([due, first]) =>
    later.map(([some, second]): Debts => {
      const parts = some.isAll && !some.atom ? some.parts : [some];
      const newer = parts.filter((part) => !demands.implies(due, part));
      return [due, demands.junction(true, newer), demands.junction(true, [first, second])];
    }),
  );
}
