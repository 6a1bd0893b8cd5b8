import { Interner } from "@myriad/core";
import type { Listing } from "./claims.js";
import { type Configuration, type TreeSpace, withClass } from "./space.js";

const written = (count: number): number => (count === Infinity ? -1 : count);

export function listingOf({ threads }: TreeSpace, all: readonly Configuration[]): Listing {
  const sets = new Interner<number>();
  const configurations = all.map(({ free, classes, counts }) => ({
    free: sets.intern(free),
    classes: classes.map((entry, at) => (at % 2 === 0 ? sets.intern(entry) : written(entry))),
    counts: counts.map(written),
  }));
  const named = sets.keys.map((set) => threads.threadsIn(set).map((thread) => thread.join(" ")));
  return { sets: named, configurations };
}

/** @throws RangeError unless untrusted data lists configurations of this space. */
export function configurationsOf(space: TreeSpace, listing: Listing): Configuration[] {
  const { threads } = space;
  const refuse = (): never => {
    throw new RangeError("this is no configuration");
  };
  const number = (count: number): number =>
    count === -1 ? Infinity : Number.isSafeInteger(count) && count >= 0 ? count : refuse();
  const setOf = (index: number, isClass: boolean): number =>
    threads.setOf(
      listing.sets[index].reduce((bits, name) => {
        const [wire, held] = name.split(" ").map(Number);
        return space.isThread(wire, held, isClass) ? bits | threads.bitOf(wire, held) : refuse();
      }, 0n),
    );
  return listing.configurations.map(({ free, classes, counts }) => {
    space.meter.tick(1 + classes.length);
    let sorted: readonly number[] = [];
    for (let at = 0; at < classes.length; at += 2)
      sorted = withClass(sorted, setOf(classes[at], true), number(classes[at + 1]));
    const made = space.configuration(setOf(free, false), sorted, counts.map(number));
    return space.isCoherent(made) ? made : refuse();
  });
}
