import { grown } from "@myriad/core";

/** Beyond this, offsets would not fit. */
const MAX_BYTES = 2 ** 30;

/** A set of sparse markings, numbered in order of arrival. Each takes a few bytes for a marked place. */
export class MarkingStore {
  size = 0;
  private bytes = new Uint8Array(1 << 12);
  private starts = new Int32Array(1 << 8);
  /** Open addressing. A slot is a hash and a marking's number + 1. */
  private slots = new Int32Array(1 << 10);

  get isFull(): boolean {
    return this.starts[this.size] > MAX_BYTES / 2;
  }

  /** Adds `marking + delta`. Returns its number, or -1 if it was there. */
  add(marking: readonly number[], delta: readonly number[]): number {
    const start = this.starts[this.size];
    const bytes = (this.bytes = grown(this.bytes, start + 6 * (marking.length + delta.length)));
    let [end, previous] = [start, 0];
    for (let i = 0, j = 0; i < marking.length || j < delta.length;) {
      const place =
        j === delta.length || (i < marking.length && marking[i] < delta[j]) ? marking[i] : delta[j];
      let tokens = i < marking.length && marking[i] === place ? marking[(i += 2) - 1] : 0;
      if (j < delta.length && delta[j] === place) tokens += delta[(j += 2) - 1];
      if (tokens === 0) continue;
      end = write(bytes, end, 2 * (place - previous) + (tokens > 1 ? 1 : 0));
      if (tokens > 1) end = write(bytes, end, tokens);
      previous = place;
    }
    let hash = 0x811c9dc5;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash ^= hash >>> 15;
    const { slots, starts } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      let [own, other] = [start, starts[slots[slot + 1] - 1]];
      if (starts[slots[slot + 1]] - other !== end - start) continue;
      while (own < end && bytes[own] === bytes[other++]) own++;
      if (own === end) return -1;
    }
    slots[slot] = hash;
    slots[slot + 1] = ++this.size;
    this.starts = grown(starts, this.size + 1);
    this.starts[this.size] = end;
    if (3 * this.size > slots.length) this.rehash();
    return this.size - 1;
  }

  at(index: number): number[] {
    const { bytes } = this;
    const marking: number[] = [];
    let [at, place] = [this.starts[index], 0];
    const read = (): number => {
      let value = 0;
      for (let unit = 1; ; unit *= 128) {
        value += unit * (bytes[at] & 127);
        if (bytes[at++] < 128) return value;
      }
    };
    while (at < this.starts[index + 1]) {
      const head = read();
      marking.push((place += head >> 1), head & 1 ? read() : 1);
    }
    return marking;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

function write(bytes: Uint8Array, at: number, value: number): number {
  for (; value >= 128; value = Math.floor(value / 128)) bytes[at++] = 128 + (value % 128);
  bytes[at] = value;
  return at + 1;
}
