import type { Meter } from "@myriad/core";
import { Diagrams, PairTable } from "@myriad/solvers/diagrams";

const SLAB = 1 << 14;

/** The memory that all steps of a plan use in turn. Most steps are so small that allocating would be their main cost. */
export class Workspace {
  /** For the transitions of a draft. */
  readonly moves: Diagrams;
  /** For its outputs. */
  readonly truths: Diagrams;
  /** For what a construction or the minimiser needs only while it runs. */
  readonly scratch: Diagrams;
  readonly tables = [new PairTable(), new PairTable(), new PairTable(), new PairTable()];
  private slab = new ArrayBuffer(0);
  private used = 0;

  constructor(readonly meter: Meter) {
    this.moves = new Diagrams(meter);
    this.truths = new Diagrams(meter);
    this.scratch = new Diagrams(meter);
  }

  /** Zeros, which the caller may keep. */
  integers(length: number): Int32Array {
    if (length > SLAB / 4) return new Int32Array(length);
    if (this.used + 4 * length > this.slab.byteLength) {
      this.slab = new ArrayBuffer(4 * SLAB);
      this.used = 0;
    }
    const integers = new Int32Array(this.slab, this.used, length);
    this.used += 4 * length;
    return integers;
  }
}
