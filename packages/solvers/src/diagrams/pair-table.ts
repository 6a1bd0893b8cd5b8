const FIRST_CAPACITY = 128;

/** A map from pairs of 32-bit integers to 32-bit integers, with no allocation for each entry. */
export class PairTable {
  /** What `get` returns for an absent pair. */
  static readonly ABSENT = 0x7fffffff;
  size = 0;
  /** Two keys and a value for each entry. */
  private entries = new Int32Array(3 * FIRST_CAPACITY);
  /** Open addressing, in the slots up to `mask`. A slot holds the index just after an entry, or 0. */
  private slots = new Int32Array(2 * FIRST_CAPACITY);
  private mask = 2 * FIRST_CAPACITY - 1;

  get(first: number, second: number): number {
    const end = this.slots[this.locate(first, second)];
    return end === 0 ? 0x7fffffff : this.entries[end - 1];
  }

  /** The pair must be absent. Returns the value. */
  add(first: number, second: number, value: number): number {
    const entries = this.entries;
    const at = 3 * this.size++;
    entries[at] = first;
    entries[at + 1] = second;
    entries[at + 2] = value;
    this.slots[this.locate(first, second)] = at + 3;
    if (2 * this.size > this.mask) this.grow();
    return value;
  }

  /** Numbers pairs 0, 1, 2, … in order of first occurrence. */
  intern(first: number, second: number): number {
    const known = this.get(first, second);
    return known === 0x7fffffff ? this.add(first, second, this.size) : known;
  }

  /** Keeps the memory, since fresh pages cost more than most small jobs do. */
  clear(expected = 0): this {
    let capacity = 2 * FIRST_CAPACITY;
    while (capacity < 2 * expected && capacity < this.slots.length) capacity *= 2;
    this.slots.fill(0, 0, capacity);
    this.mask = capacity - 1;
    this.size = 0;
    return this;
  }

  private locate(first: number, second: number): number {
    const { slots, entries, mask } = this;
    const hash = Math.imul(Math.imul(first, 0x2c1b3c6d) + second, 0x297a2d39);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const end = slots[slot];
      if (end === 0 || (entries[end - 3] === first && entries[end - 2] === second)) return slot;
    }
  }

  private grow(): void {
    const capacity = (this.size < 1 << 16 ? 8 : 4) * this.size;
    if (capacity <= this.slots.length) this.slots.fill(0, 0, capacity);
    else {
      const old = this.entries;
      this.entries = new Int32Array(1.5 * capacity);
      this.entries.set(old);
      this.slots = new Int32Array(capacity);
    }
    this.mask = capacity - 1;
    const { entries, slots } = this;
    for (let at = 0; at < 3 * this.size; at += 3)
      slots[this.locate(entries[at], entries[at + 1])] = at + 3;
  }
}
