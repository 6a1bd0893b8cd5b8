import { getOrCreate } from "@myriad/core";
import {
  type Cube,
  DIFFERENT,
  EMPTY,
  EQUAL,
  implies,
  LESS,
  OPEN,
  relationIn,
  type Universe,
} from "./constraints.js";

function relation(universe: Universe, cube: Cube, left: number, right: number): number {
  return relationIn(universe, cube.cells, universe.constants + cube.unknowns, left, right);
}

/** Maps the unknowns of a general cube into a specific one that must imply all it says of them. */
export class CubeMatch {
  private readonly image: number[] = [];

  constructor(
    private readonly universe: Universe,
    private readonly general: Cube,
    private readonly specific: Cube,
  ) {}

  /** Whether the constants' histories agree, which no choice of slots can change. */
  get possible(): boolean {
    const { seen } = this.general;
    for (let value = 0; seen !== undefined && value < this.universe.constants; value++) {
      if (seen[value] & ~this.specific.seen![value]) return false;
    }
    return true;
  }

  mark(): number {
    return this.image.length;
  }

  undo(mark: number): void {
    this.image.length = mark;
  }

  /**
   * Matches `count` slots. The general cube's slots must be visited in order.
   *
   * @param defers Whether to match only which slots are equal, and leave the rest to `confirm`.
   */
  extend(generalSlot: number, specificSlot: number, count: number, defers = false): boolean {
    const { image, general, specific } = this;
    const { constants } = this.universe;
    for (let offset = 0; offset < count; offset++) {
      const from = general.slots[generalSlot + offset];
      const to = specific.slots[specificSlot + offset];
      if (from < constants + image.length) {
        if (to !== (from < constants ? from : image[from - constants])) return false;
      } else if (to !== EMPTY && (defers || this.rowIsImplied(from, to))) image.push(to);
      else return false;
    }
    return true;
  }

  /** Whether all that is said of the first `count` unknowns is implied. This is the quadratic part. */
  confirm(count: number): boolean {
    const { constants } = this.universe;
    for (let at = count - 1; at >= 0; at--)
      if (!this.rowIsImplied(constants + at, this.image[at])) return false;
    return true;
  }

  private rowIsImplied(from: number, to: number): boolean {
    const { universe, general, specific, image } = this;
    const { constants } = universe;
    if (general.seen !== undefined && general.seen[from] & ~specific.seen![to]) return false;
    const row = (from - constants) * (constants + general.unknowns);
    for (let column = 0; column < from; column++) {
      const wanted = general.cells[row + column];
      if (wanted === OPEN) continue;
      const other = column < constants ? column : image[column - constants];
      if (!implies(relation(universe, specific, to, other), wanted)) return false;
    }
    return true;
  }
}

/** Whether `general` holds wherever `specific` does, slot for slot. */
export function subsumes(universe: Universe, general: Cube, specific: Cube): boolean {
  const match = new CubeMatch(universe, general, specific);
  return (
    match.possible && match.extend(0, 0, general.slots.length, true) && match.confirm(match.mark())
  );
}

/** The strongest cube that both imply. They must have the same empty slots. */
export function joinCubes(universe: Universe, first: Cube, second: Cube): Cube {
  const { constants } = universe;
  const pairs = Array.from({ length: constants }, (_, value) => [value, value]);
  const numbers = new Map<number, number>();
  const slots = first.slots.map((one, slot) => {
    const other = second.slots[slot];
    if (one < constants && one === other) return one;
    const key = one * (constants + second.unknowns) + other;
    return getOrCreate(numbers, key, () => pairs.push([one, other]) - 1);
  });
  const unknowns = pairs.length - constants;
  const cells = new Uint8Array(unknowns * pairs.length);
  let cell = 0;
  for (const row of pairs.slice(constants)) {
    for (const column of pairs) {
      const one = relation(universe, first, row[0], column[0]);
      const other = relation(universe, second, row[1], column[1]);
      const bothDiffer = implies(one, DIFFERENT) && implies(other, DIFFERENT);
      cells[cell++] = one === other && one !== EQUAL ? one : bothDiffer ? DIFFERENT : OPEN;
    }
  }
  const seen = first.seen && Int32Array.from(pairs, ([a, b]) => first.seen![a] & second.seen![b]);
  return { slots, unknowns, cells, seen };
}

/** Whether the cube decides every comparison, and so subsumes no other cube. */
export function isComplete({ ordered }: Universe, { cells, unknowns }: Cube): boolean {
  const least = ordered ? LESS : DIFFERENT;
  return cells.reduce((open, cell) => open + Number(cell < least), 0) === unknowns;
}

export function hashCube({ slots, cells, seen }: Cube, seed: number): number {
  let hash = seed;
  for (const part of [slots, cells, seen ?? []]) {
    for (let index = 0; index < part.length; index++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ part[index], 0x01000193) + 1;
    }
  }
  return hash & 0x3fffffff;
}
