import type { Meter } from "@myriad/core";

/** What is known of two values. There is no "at most": with it, forgetting a value is not exact. */
export const OPEN = 0;
export const DIFFERENT = 1;
export const LESS = 2;
const GREATER = 3;
export const EQUAL = 4;

/** The number that stands for the content of an empty register. */
export const EMPTY = -1;

const CONVERSE = [OPEN, DIFFERENT, GREATER, LESS, EQUAL];

export function implies(known: number, wanted: number): boolean {
  return (
    known === wanted ||
    wanted === OPEN ||
    (wanted === DIFFERENT && known >= LESS && known <= GREATER)
  );
}

/**
 * A satisfiable conjunction of =, ≠ and < over numbered values, with the constants first and in
 * rising order. It is kept closed under consequence, so each query is one look-up. Over an infinite
 * dense domain that closure is complete, and dropping a value's row and column forgets it exactly.
 */
export interface Cube {
  /** For each register of interest, its value or `EMPTY`. Unknowns are numbered by first use. */
  readonly slots: Int32Array;
  readonly unknowns: number;
  /** A row for each unknown, a column for each value. Constants need no rows. */
  readonly cells: Uint8Array;
  /** For each value, a bit for each automaton that is known to have read or held it. */
  readonly seen?: Int32Array;
}

export interface Universe {
  readonly constants: number;
  readonly ordered: boolean;
  readonly tracksHistory: boolean;
}

/** The relation of two values of a matrix whose rows are `stride` long. */
export function relationIn(
  { constants, ordered }: Universe,
  cells: Uint8Array,
  stride: number,
  left: number,
  right: number,
): number {
  if (left === right) return EQUAL;
  if (left >= constants) return cells[(left - constants) * stride + right];
  if (right >= constants) return CONVERSE[cells[(right - constants) * stride + left]];
  if (!ordered) return DIFFERENT;
  return left < right ? LESS : GREATER;
}

const CELL = 0;
const PARENT = 1;
const SEEN = 2;
const SIZE = 3;
const ASSUMED = 4;

/** A cube under construction, with backtracking. Hot: it allocates only to take a snapshot. */
export class Constraints {
  /** What was assumed since `load` and not known before, as triples: left, relation, right. */
  readonly assumed: number[] = [];
  size = 0;
  private stride = 0;
  private cells = new Uint8Array(0);
  private parent = new Int32Array(0);
  private seen = new Int32Array(0);
  private renamed = new Int32Array(0);
  private readonly trail: number[] = [];

  /** @param headroom The most unknowns that are ever added to a loaded cube. */
  constructor(
    readonly universe: Universe,
    private readonly headroom: number,
    readonly meter: Meter,
  ) {}

  load({ unknowns, cells, seen }: Cube): void {
    const { constants } = this.universe;
    const size = (this.size = constants + unknowns);
    if (size + this.headroom > this.stride) {
      const rows = 2 * unknowns + this.headroom;
      this.stride = constants + rows;
      this.cells = new Uint8Array(rows * this.stride);
      this.parent = new Int32Array(this.stride);
      this.seen = new Int32Array(this.stride);
      this.renamed = new Int32Array(this.stride).fill(EMPTY);
    }
    for (let row = 0; row < unknowns; row++) {
      this.cells.set(cells.subarray(row * size, (row + 1) * size), row * this.stride);
    }
    for (let value = 0; value < size; value++) this.parent[value] = value;
    if (seen === undefined) this.seen.fill(0);
    else this.seen.set(seen);
    this.trail.length = this.assumed.length = 0;
  }

  mark(): number {
    return this.trail.length;
  }

  undo(mark: number): void {
    const { trail } = this;
    while (trail.length > mark) {
      const old = trail.pop()!;
      const index = trail.pop()!;
      const kind = trail.pop()!;
      if (kind === CELL) this.cells[index] = old;
      else if (kind === PARENT) this.parent[index] = index;
      else if (kind === SEEN) this.seen[index] = old;
      else if (kind === SIZE) this.size = old;
      else this.assumed.length = old;
    }
  }

  /** A new value about which nothing is known. */
  addUnknown(): number {
    const { constants } = this.universe;
    const value = this.size++;
    this.trail.push(SIZE, 0, value);
    const row = (value - constants) * this.stride;
    this.cells.fill(OPEN, row, row + this.size);
    for (let cell = value; cell < row; cell += this.stride) this.cells[cell] = OPEN;
    this.parent[value] = value;
    this.seen[value] = 0;
    return value;
  }

  /** The least value known to be equal. */
  find(value: number): number {
    if (value !== EMPTY) while (this.parent[value] !== value) value = this.parent[value];
    return value;
  }

  relation(left: number, right: number): number {
    return this.between(this.find(left), this.find(right));
  }

  /** Adds a fact. If that would be a contradiction it changes nothing and returns false. */
  assume(left: number, relation: number, right: number): boolean {
    if (relation === GREATER) return this.assume(right, LESS, left);
    const a = this.find(left);
    const b = this.find(right);
    const known = this.between(a, b);
    if (implies(known, relation)) return true;
    if (known !== OPEN && !(known === DIFFERENT && relation === LESS)) return false;
    this.trail.push(ASSUMED, 0, this.assumed.length);
    this.assumed.push(left, relation, right);
    if (relation === DIFFERENT) this.write(a, DIFFERENT, b);
    else if (relation === LESS) this.link(a, b);
    else this.merge(Math.min(a, b), Math.max(a, b));
    return true;
  }

  /** Assumes that `cube` holds, with its slots standing for `values`. */
  assumeCube(cube: Cube, values: ArrayLike<number>): boolean {
    const { constants } = this.universe;
    const size = constants + cube.unknowns;
    const image = Array.from({ length: size }, (_, value) => (value < constants ? value : EMPTY));
    for (const [slot, value] of cube.slots.entries()) {
      if (value === EMPTY) continue;
      if (image[value] === EMPTY) image[value] = values[slot];
      else if (!this.assume(image[value], EQUAL, values[slot])) return false;
    }
    for (let row = constants; row < size; row++) {
      for (let column = 0; column < row; column++) {
        const relation = cube.cells[(row - constants) * size + column];
        if (relation !== OPEN && !this.assume(image[row], relation, image[column])) return false;
      }
    }
    return true;
  }

  /** Records that a value is in the history of the automata in `mask`. */
  markSeen(value: number, mask: number): void {
    const root = this.find(value);
    if ((this.seen[root] & mask) === mask) return;
    this.trail.push(SEEN, root, this.seen[root]);
    this.seen[root] |= mask;
  }

  /** Assumes that a value differs from all that are in the history of the automaton `bit`. */
  assumeUnseen(value: number, bit: number): boolean {
    for (let other = 0; other < this.size; other++) {
      if (this.seen[other] & bit && !this.assume(value, DIFFERENT, other)) return false;
    }
    return true;
  }

  /** Forgets everything but `values` and the constants. Equal knowledge gives equal cubes. */
  snapshot(values: ArrayLike<number>): Cube {
    const { constants, tracksHistory } = this.universe;
    const { renamed, stride } = this;
    const slots = new Int32Array(values.length);
    const kept: number[] = [];
    for (let slot = 0; slot < slots.length; slot++) {
      const value = this.find(values[slot]);
      if (value >= constants && renamed[value] === EMPTY) {
        renamed[value] = constants + kept.push(value) - 1;
      }
      slots[slot] = value < constants ? value : renamed[value];
    }
    const size = constants + kept.length;
    const cells = new Uint8Array(kept.length * size);
    let cell = 0;
    for (const value of kept) {
      renamed[value] = EMPTY;
      const row = (value - constants) * stride;
      for (let column = 0; column < constants; column++) cells[cell++] = this.cells[row + column];
      for (let column = 0; column < kept.length; column++) {
        cells[cell++] = this.cells[row + kept[column]];
      }
    }
    this.meter.tick(1 + (cells.length >> 8));
    if (!tracksHistory) return { slots, unknowns: kept.length, cells };
    const seen = this.seen.slice(0, size);
    kept.forEach((value, index) => (seen[constants + index] = this.seen[value]));
    return { slots, unknowns: kept.length, cells, seen };
  }

  private between(a: number, b: number): number {
    return relationIn(this.universe, this.cells, this.stride, a, b);
  }

  private write(a: number, relation: number, b: number): void {
    this.writeCell(a, relation, b);
    this.writeCell(b, CONVERSE[relation], a);
  }

  private writeCell(row: number, relation: number, column: number): void {
    if (row < this.universe.constants) return;
    const index = (row - this.universe.constants) * this.stride + column;
    if (this.cells[index] === relation) return;
    this.trail.push(CELL, index, this.cells[index]);
    this.cells[index] = relation;
  }

  private merge(kept: number, lost: number): void {
    for (let other = 0; other < this.size; other++) {
      if (other === kept || other === lost || this.parent[other] !== other) continue;
      const relation = this.between(lost, other);
      if (!implies(this.between(kept, other), relation)) this.write(kept, relation, other);
    }
    this.markSeen(kept, this.seen[lost]);
    this.trail.push(PARENT, lost, 0);
    this.parent[lost] = kept;
    if (this.universe.ordered) this.link(kept, kept);
  }

  /** Puts everything up to `low` below everything from `high` on. */
  private link(low: number, high: number): void {
    const below = [low];
    const above = [high];
    for (let other = 0; other < this.size; other++) {
      if (this.parent[other] !== other) continue;
      if (this.between(other, low) === LESS) below.push(other);
      if (this.between(high, other) === LESS) above.push(other);
    }
    const { constants } = this.universe;
    const unknownAbove = above.filter((value) => value >= constants);
    for (const a of below) {
      for (const b of a < constants ? unknownAbove : above) if (a !== b) this.write(a, LESS, b);
    }
  }
}
