import { getOrCreate, type Meter } from "@myriad/core";
import type { Order } from "./orders.js";

/** An upward-closed set, by its minimal items. An order may bring a faster one than `Antichain`. */
export interface UpwardSet<Item> {
  /** Adds an item and all above it. Returns false if the set already had it. */
  add(item: Item): boolean;
  /** Whether an item that was added is still a minimal one. */
  isMinimal(item: Item): boolean;
}

interface Entry<Item> {
  readonly item: Item;
  readonly size: number;
}

/** The minimal items of all that were added, indexed by the order's key and filtered by its size. */
export class Antichain<Item> implements UpwardSet<Item> {
  private readonly lists = new Map<string, Entry<Item>[]>();
  private readonly members = new Set<Item>();

  constructor(
    private readonly order: Order<Item>,
    private readonly meter?: Meter,
  ) {}

  get size(): number {
    return this.members.size;
  }

  [Symbol.iterator](): Iterator<Item> {
    return this.members.values();
  }

  /** Whether some member is at or below the item. */
  covers(item: Item): boolean {
    const { order } = this;
    const list = this.lists.get(order.key?.(item) ?? "") ?? [];
    const size = order.size?.(item) ?? 0;
    this.meter?.tick(1 + (list.length >> 4));
    return list.some((entry) => entry.size <= size && order.leq(entry.item, item));
  }

  add(item: Item): boolean {
    if (this.covers(item)) return false;
    const { order, members } = this;
    const list = getOrCreate(this.lists, order.key?.(item) ?? "", () => []);
    const size = order.size?.(item) ?? 0;
    let kept = 0;
    for (const entry of list) {
      if (entry.size >= size && order.leq(item, entry.item)) members.delete(entry.item);
      else list[kept++] = entry;
    }
    list.length = kept;
    list.push({ item, size });
    members.add(item);
    return true;
  }

  isMinimal(item: Item): boolean {
    return this.members.has(item);
  }
}
