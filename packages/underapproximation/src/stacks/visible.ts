import { getOrCreate, Interner, type Meter, range } from "@myriad/core";
import type { Saturation } from "./saturation.js";
import type { StretchSearch } from "./search.js";

/** Counts the states with the tops of all stacks that a search reaches between transitions. */
export function countVisible(search: StretchSearch, meter: Meter): number {
  const { space, first, limit } = search.course;
  if (limit === 0) return space.initial.length;
  const sets = new Interner<string>();
  const members: (readonly number[])[] = [];
  const numbers = new Map<readonly number[], number>();
  const number = (tops: readonly number[]): number =>
    getOrCreate(numbers, tops, () => {
      const at = sets.intern(tops.toSorted((a, b) => a - b).join());
      members[at] = tops;
      return at;
    });

  // Many stretches show the same sets of tops, so products are spelled out only at the end.
  const products = new Map<string, number[]>();
  const shown = new Map<Saturation, { places: number[][]; beside: Set<string> }>();
  for (const batch of search.explore()) {
    const { mode, places: all } = batch.saturation;
    const { places, beside } = getOrCreate(shown, batch.saturation, () => ({
      places: range(all.length)
        .filter((at) => !space.isBusy(all[at].state))
        .map((at) => [
          all[at].state,
          mode.stack < 0 ? -1 : number(search.topsAt(batch, at, mode.stack)),
        ]),
      beside: new Set<string>(),
    }));
    const others = first.map((_, at) =>
      at === mode.stack ? -1 : number(search.topsAt(batch, 0, at)),
    );
    if (beside.size === beside.add(others.join()).size) continue;
    for (const [state, own] of places) {
      meter.tick();
      const product = [state, ...others.map((set) => (set < 0 ? own : set))];
      products.set(product.join(), product);
    }
  }

  const radix = space.symbols.keys.length + 1;
  const prefixes = range(first.length + 1).map(() => new Interner<number>());
  for (const [state, ...product] of products.values()) {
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
