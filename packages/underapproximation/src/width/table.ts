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
