import { Interner } from "@myriad/core";
import type { Listing, Snapshot } from "./evidence.js";
import { type Configuration, type Flow, flowsOf, type Space } from "./space.js";

const ANY = -1;

/** Configurations as evidence. The controls keep their numbers. */
export function listingOf(space: Space, configurations: readonly Configuration[]): Listing {
  const sets = new Interner<number>();
  const written = (count: number): number => (count === Infinity ? ANY : count);
  const snapshots = configurations.map(({ control, free, classes, counts }): Snapshot => [
    control,
    sets.intern(free),
    classes.map((entry, at) => (at % 2 === 0 ? sets.intern(entry) : written(entry))),
    counts.map(written),
  ]);
  return {
    controls: [...space.controls.keys],
    sets: sets.keys.map((set) => space.sets.namesIn(set)),
    configurations: snapshots,
  };
}

/** @throws RangeError if the listing, which may be any data, has no configurations of the space. */
export function configurationsIn(space: Space, listing: Listing): Configuration[] {
  const require = (condition: boolean): void => {
    if (!condition) throw new RangeError("a listing is malformed");
  };
  const entry = (list: readonly number[], at: number): number => {
    require(Number.isInteger(at) && at in list);
    return list[at];
  };
  const amount = (count: number, least: number): number => {
    require(count === ANY || (Number.isSafeInteger(count) && count >= least));
    return count === ANY ? Infinity : count;
  };
  const controls = listing.controls.map((control) => space.controls.intern(control));
  const sets = listing.sets.map((threads) => space.sets.named(threads));
  return listing.configurations.map(([control, free, classes, counts]) => {
    require(counts.length === space.system.initialCounts.length);
    const flows = flowsOf(classes).map(([from, set, count]): Flow => {
      require(count === 1 || !space.isOrdered);
      return [from, entry(sets, set), amount(count, 1)];
    });
    return space.configuration(
      entry(controls, control),
      entry(sets, free),
      flows,
      counts.map((count) => amount(count, 0)),
    );
  });
}
