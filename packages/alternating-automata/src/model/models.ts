import type { Combination, Meter } from "@myriad/core";

/** The sets, as bits, that have no other among them as a subset. */
export function minimalSets(sets: readonly bigint[], meter: Meter): readonly bigint[] {
  if (sets.length < 2) return sets;
  const kept: bigint[] = [];
  // A subset is the smaller number, so it comes first.
  for (const set of [...new Set(sets)].sort((a, b) => (a < b ? -1 : 1))) {
    meter.tick(1 + (kept.length >> 3));
    if (!kept.some((other) => (other & set) === other)) kept.push(set);
  }
  return kept;
}

/** The minimal unions of one set from each list. */
export function minimalUnions(
  lists: readonly (readonly bigint[])[],
  meter: Meter,
): readonly bigint[] {
  if (lists.some((list) => list.length === 0)) return [];
  return lists.reduce<readonly bigint[]>(
    (all, list) => {
      meter.tick(all.length * list.length);
      return minimalSets(
        all.flatMap((some) => list.map((set) => some | set)),
        meter,
      );
    },
    [0n],
  );
}

/** The least sets of atoms that make a combination without `not` true. */
export function minimalModels<Atom extends { readonly kind: string }>(
  whole: Combination<Atom>,
  bitOf: (atom: Atom) => bigint,
  meter: Meter,
): readonly bigint[] {
  if (!("operands" in whole)) return [bitOf(whole as Atom)];
  const lists = whole.operands.map((part) => minimalModels(part, bitOf, meter));
  return whole.kind === "and" ? minimalUnions(lists, meter) : minimalSets(lists.flat(), meter);
}
