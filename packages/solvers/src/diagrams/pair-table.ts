const FIRST_CAPACITY = 64;

/** A map from pairs of 32-bit integers to 32-bit integers, with no allocation for each entry. */
export class PairTable {
  /** What `get` returns for an absent pair. It cannot be stored. */
  static readonly ABSENT = 0x7fffffff;
  size = 0;
  /** Triples of two keys and a value. The value is stored xor `ABSENT`, so 0 marks a free slot. */
  private slots = new Int32Array(3 * FIRST_CAPACITY);
  private mask = FIRST_CAPACITY - 1;

  get(first: number, second: number): number {
    return this.slots[this.locate(first, second) + 2] ^ 0x7fffffff;
  }

  /** The pair must be absent. Returns the value. */
  add(first: number, second: number, value: number): number {
    if (2 * ++this.size > this.mask) this.grow();
    const at = this.locate(first, second);
    const slots = this.slots;
    slots[at] = first;
    slots[at + 1] = second;
    slots[at + 2] = value ^ 0x7fffffff;
    return value;
  }

  /** Numbers pairs 0, 1, 2, … in order of first occurrence. */
  intern(first: number, second: number): number {
    const known = this.get(first, second);
    return known === 0x7fffffff ? this.add(first, second, this.size) : known;
  }

  clear(): void {
    this.slots.fill(0);
    this.size = 0;
  }

  private locate(first: number, second: number): number {
    const slots = this.slots;
    const hash = Math.imul(Math.imul(first, 0x2c1b3c6d) + second, 0x297a2d39);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      const at = 3 * (slot & this.mask);
      if (slots[at + 2] === 0 || (slots[at] === first && slots[at + 1] === second)) return at;
    }
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(4 * old.length));
    this.mask = slots.length / 3 - 1;
    for (let from = 0; from < old.length; from += 3) {
      if (old[from + 2] === 0) continue;
      const at = this.locate(old[from], old[from + 1]);
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
      slots[at + 2] = old[from + 2];
    }
  }
}
