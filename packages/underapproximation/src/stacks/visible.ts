import { getOrCreate, Interner, type Meter, range } from "@myriad/core";
import { Tuples } from "../tables.js";
import type { Saturation } from "./saturation.js";
import type { StretchSearch } from "./search.js";

/** Counts the states with the tops of all stacks that a search reaches between transitions. */
export function countVisible(search: StretchSearch, meter: Meter): number {
  const { space, first, limit } = search.course;
  if (limit === 0) return space.initial.length;
  const sets = new Tuples();
  const members: (readonly number[])[] = [];
  const number = (tops: readonly number[]): number => {
    const at = sets.number(tops);
    members[at] ??= tops;
    return at;
  };

  // Many stretches show the same sets of tops, so products are spelled out only at the end.
  const products: number[][] = [];
  const [listed, surroundings] = [new Tuples(), new Tuples()];
  const shown = new Map<
    Saturation,
    { places: { state: number; own: number }[]; beside: Set<number> }
  >();
  for (const batch of search.explore()) {
    const { mode, places: all } = batch.saturation;
    const { places, beside } = getOrCreate(shown, batch.saturation, () => ({
      places: range(all.length)
        .filter((at) => !space.isBusy(all[at].state))
        .map((at) => ({
          state: all[at].state,
          own: mode.stack < 0 ? -1 : number(search.topsAt(batch, at, mode.stack)),
        })),
      beside: new Set<number>(),
    }));
    const others = first.map((_, at) =>
      at === mode.stack ? -1 : number(search.topsAt(batch, 0, at)),
    );
    if (beside.size === beside.add(surroundings.number(others)).size) continue;
    for (const { state, own } of places) {
      meter.tick();
      if (mode.stack >= 0) others[mode.stack] = own;
      if (listed.number(others, state) === products.length) products.push([state, ...others]);
    }
  }

  const radix = space.symbols.keys.length + 1;
  const prefixes = range(first.length + 1).map(() => new Interner<number>());
  for (const [state, ...product] of products) {
    let reached = [prefixes[0].intern(state)];
    product.forEach((set, at) => {
      meter.tick(reached.length * members[set].length);
      const next: number[] = [];
      for (const prefix of reached)
        for (const top of members[set])
          next.push(prefixes[at + 1].intern(prefix * radix + top + 1));
      reached = next;
    });
  }
  return prefixes[first.length].keys.length;
}
