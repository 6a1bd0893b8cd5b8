/** A map from triples of integers to integers of at least 0, which allocates nothing for an entry. */
export class TripleTable {
  private cells = new Int32Array(4 * 64);
  private count = 0;

  /** -1 if there is no entry. */
  get(a: number, b: number, c: number): number {
    return this.cells[this.slot(a, b, c) + 3] - 1;
  }

  /** The triple must be new. */
  set(a: number, b: number, c: number, value: number): number {
    if (++this.count * 8 > this.cells.length) {
      const old = this.cells;
      this.cells = new Int32Array(2 * old.length);
      for (let at = 0; at < old.length; at += 4)
        if (old[at + 3] > 0) this.put(old[at], old[at + 1], old[at + 2], old[at + 3]);
    }
    this.put(a, b, c, value + 1);
    return value;
  }

  private put(a: number, b: number, c: number, stored: number): void {
    const { cells } = this;
    const at = this.slot(a, b, c);
    cells[at] = a;
    cells[at + 1] = b;
    cells[at + 2] = c;
    cells[at + 3] = stored;
  }

  private slot(a: number, b: number, c: number): number {
    const { cells } = this;
    const mask = cells.length - 4;
    const hash = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
    let at = (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 3) & mask;
    while (cells[at + 3] > 0 && (cells[at] !== a || cells[at + 1] !== b || cells[at + 2] !== c))
      at = (at + 4) & mask;
    return at;
  }
}

/** Numbers lists of integers from 0 as they turn up, without making a key of each. */
export class Tuples {
  count = 0;
  private slots = new Int32Array(2 * 64);
  /** For each list its tag, its length and its items. */
  private items = new Int32Array(256);
  private used = 0;
  private readonly offsets: number[] = [];

  /** @param tag Counts as one more item. */
  number(list: readonly number[], tag = 0): number {
    const { length } = list;
    let hash = Math.imul(tag + 1, 0x85ebca6b);
    for (let at = 0; at < length; at++) {
      hash = Math.imul(hash ^ list[at], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const { slots, items } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] > 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const offset = this.offsets[slots[slot + 1] - 1];
      if (items[offset] !== tag || items[offset + 1] !== length) continue;
      let same = 0;
      while (same < length && items[offset + 2 + same] === list[same]) same++;
      if (same === length) return slots[slot + 1] - 1;
    }
    this.store(list, tag);
    slots[slot] = hash;
    slots[slot + 1] = ++this.count;
    if (4 * this.count > slots.length) this.grow();
    return this.count - 1;
  }

  private store(list: readonly number[], tag: number): void {
    const end = this.used + 2 + list.length;
    if (end > this.items.length) {
      const larger = new Int32Array(2 * end);
      larger.set(this.items);
      this.items = larger;
    }
    const { items, used } = this;
    items[used] = tag;
    items[used + 1] = list.length;
    for (let at = 0; at < list.length; at++) items[used + 2 + at] = list[at];
    this.offsets.push(used);
    this.used = end;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    const mask = slots.length - 2;
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] === 0) continue;
      let slot = old[at] & mask;
      while (slots[slot + 1] > 0) slot = (slot + 2) & mask;
      slots[slot] = old[at];
      slots[slot + 1] = old[at + 1];
    }
  }
}
