import type { Meter } from "@myriad/core";
import type { Vector } from "../model/net.js";
import { add } from "./vectors.js";

/**
 * Which places may be marked together, and which may hold two tokens: the concurrency relation of
 * Kovalyov and Esparza, for counters. Every reachable marking passes `allows`.
 */
export class PairTable {
  private readonly words: number;
  private readonly rows: Int32Array;
  /** After the rows, one more for the places that can be marked at all. */
  private readonly markedRow: number;
  private readonly changedAt: Int32Array;
  private clock = 1;

  /** @param position For each place its row, or -1 if nothing is claimed of it. */
  constructor(
    private readonly position: Int32Array,
    private readonly size: number,
  ) {
    this.words = (size + 31) >> 5;
    this.markedRow = size;
    this.rows = new Int32Array((size + 1) * this.words);
    this.changedAt = new Int32Array(size + 1).fill(1);
  }

  /** Finds the least table that allows `initial` and is closed under the moves. */
  saturate(
    initial: Vector,
    moves: readonly { needs: Vector; delta: Vector }[],
    meter: Meter,
  ): void {
    const outputs: Vector[] = new Array(moves.length);
    const visitedAt = new Int32Array(moves.length);
    const bystanders = new Int32Array(this.words);
    this.admit(initial, meter);
    for (let before = 0; before < this.clock;) {
      before = this.clock;
      moves.forEach(({ needs, delta }, index) => {
        if (!this.changedSince(needs, visitedAt[index])) return;
        visitedAt[index] = this.clock;
        meter.tick();
        if (outputs[index] === undefined) {
          if (!this.allows(needs)) return;
          this.admit((outputs[index] = add(needs, delta)), meter);
        }
        this.findBystanders(needs, bystanders);
        const output = outputs[index];
        for (let at = 0; at < output.length; at += 2)
          this.joinAll(this.position[output[at] as number], bystanders);
      });
    }
  }

  allows(vector: Vector): boolean {
    const { position } = this;
    for (let i = 0; i < vector.length; i += 2) {
      const row = position[vector[i] as number];
      if (row < 0) continue;
      if (!this.has(this.markedRow, row) || (vector[i + 1] > 1 && !this.has(row, row)))
        return false;
      for (let j = 0; j < i; j += 2) {
        const other = position[vector[j] as number];
        if (other >= 0 && !this.has(row, other)) return false;
      }
    }
    return true;
  }

  /** The rows of the given positions, over those positions alone. */
  describe(kept: readonly number[]): number[][] {
    const renamed = new Int32Array(this.size);
    kept.forEach((old, at) => (renamed[old] = at));
    return kept.map((row) => {
      const words = new Array<number>((kept.length + 31) >> 5).fill(0);
      for (let word = 0; word < this.words; word++) {
        const source = this.rows[row * this.words + word];
        if (kept.length === this.size) words[word] = source;
        for (let bits = kept.length === this.size ? 0 : source; bits !== 0; bits &= bits - 1) {
          const column = renamed[32 * word + 31 - Math.clz32(bits & -bits)];
          words[column >> 5] |= 1 << column;
        }
      }
      return words;
    });
  }

  private has(row: number, column: number): boolean {
    return (this.rows[row * this.words + (column >> 5)] & (1 << column)) !== 0;
  }

  private set(row: number, column: number): void {
    if (this.has(row, column)) return;
    this.rows[row * this.words + (column >> 5)] |= 1 << column;
    this.changedAt[row] = ++this.clock;
  }

  private changedSince(needs: Vector, time: number): boolean {
    for (let at = 0; at < needs.length; at += 2) {
      if (this.changedAt[this.position[needs[at] as number]] > time) return true;
    }
    return needs.length === 0 && this.changedAt[this.markedRow] > time;
  }

  private admit(vector: Vector, meter: Meter): void {
    for (let i = 0; i < vector.length; i += 2) {
      meter.tick(vector.length >> 6);
      const row = this.position[vector[i] as number];
      if (!this.has(this.markedRow, row)) this.changedAt[row] = ++this.clock;
      this.set(this.markedRow, row);
      for (let j = 0; j < vector.length; j += 2) {
        if (j !== i || vector[i + 1] > 1) this.set(row, this.position[vector[j] as number]);
      }
    }
  }

  /** The places that may hold a further token while `needs` is there. */
  private findBystanders(needs: Vector, result: Int32Array): void {
    const { rows, words } = this;
    result.set(rows.subarray(this.markedRow * words));
    for (let at = 0; at < needs.length; at += 2) {
      const start = this.position[needs[at] as number] * words;
      for (let word = 0; word < words; word++) result[word] &= rows[start + word];
    }
  }

  private joinAll(row: number, others: Int32Array): void {
    const { rows, words } = this;
    for (let word = 0; word < words; word++) {
      let added = others[word] & ~rows[row * words + word];
      if (added === 0) continue;
      rows[row * words + word] |= added;
      this.changedAt[row] = ++this.clock;
      for (; added !== 0; added &= added - 1)
        this.set(32 * word + 31 - Math.clz32(added & -added), row);
    }
  }
}
