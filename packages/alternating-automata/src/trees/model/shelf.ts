import { getOrCreate } from "@myriad/core";
import type { Configuration, TreeSpace } from "./space.js";

interface Row<Item> {
  readonly free: number;
  readonly digest: number;
  entries: (readonly [Configuration, Item])[];
}

/** Items that can be looked up by a configuration above or below their own. */
export class Shelf<Item> {
  private readonly rows: Row<Item>[] = [];
  private readonly rowsBySet = new Map<number, Row<Item>>();

  constructor(private readonly space: TreeSpace) {}

  add(configuration: Configuration, item: Item): void {
    this.rowOf(configuration).entries.push([configuration, item]);
  }

  remove(configuration: Configuration): void {
    const row = this.rowOf(configuration);
    row.entries = row.entries.filter(([own]) => own !== configuration);
  }

  below(configuration: Configuration): Item | undefined {
    return this.find(configuration, false);
  }

  above(configuration: Configuration): Item | undefined {
    return this.find(configuration, true);
  }

  private rowOf({ free }: Configuration): Row<Item> {
    return getOrCreate(this.rowsBySet, free, () => {
      this.rows.push({ free, digest: this.space.threads.digestOf(free), entries: [] });
      return this.rows.at(-1)!;
    });
  }

  private find(wanted: Configuration, isAbove: boolean): Item | undefined {
    const { space } = this;
    const { threads, meter } = space;
    const own = threads.digestOf(wanted.free);
    meter.tick(1 + (this.rows.length >> 6));
    for (const { free, digest, entries } of this.rows) {
      if ((isAbove ? own & ~digest : digest & ~own) !== 0) continue;
      meter.tick(1 + (entries.length >> 3));
      if (!(isAbove ? threads.isSubset(wanted.free, free) : threads.isSubset(free, wanted.free)))
        continue;
      for (const [other, item] of entries)
        if (isAbove ? space.leq(wanted, other) : space.leq(other, wanted)) return item;
    }
    return undefined;
  }
}
