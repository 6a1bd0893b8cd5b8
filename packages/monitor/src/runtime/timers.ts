/** A binary heap of items by the time after which they are due. */
export class Timers<Item> {
  private entries: (readonly [bigint, Item])[] = [];

  get all(): readonly (readonly [bigint, Item])[] {
    return this.entries;
  }

  add(time: bigint, item: Item): void {
    const { entries } = this;
    let at = entries.length;
    for (; at > 0 && entries[(at - 1) >> 1][0] > time; at = (at - 1) >> 1) {
      entries[at] = entries[(at - 1) >> 1];
    }
    entries[at] = [time, item];
  }

  /** Removes and returns an item whose time lies before `now`. */
  take(now: bigint): Item | undefined {
    const { entries } = this;
    if (entries.length === 0 || entries[0][0] >= now) return undefined;
    const item = entries[0][1];
    const last = entries.pop()!;
    let at = 0;
    for (let child = 1; child < entries.length; at = child, child = 2 * at + 1) {
      if (child + 1 < entries.length && entries[child + 1][0] < entries[child][0]) child++;
      if (entries[child][0] >= last[0]) break;
      entries[at] = entries[child];
    }
    if (entries.length > 0) entries[at] = last;
    return item;
  }

  keep(wanted: (item: Item, time: bigint) => boolean): void {
    const { entries } = this;
    this.entries = [];
    for (const [time, item] of entries) if (wanted(item, time)) this.add(time, item);
  }
}
