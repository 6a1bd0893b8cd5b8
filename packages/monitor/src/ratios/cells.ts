import type { Observation, Sighting } from "../violation.js";

/** An operator at one position, whose truth is not known yet. */
export interface Cell {
  readonly operator: number;
  readonly inputs: (boolean | null)[];
  value: boolean | null;
  /** The cell that waits for this one, as its input number `slot`. */
  parent: Cell | null;
  slot: number;
  /** The next position in the operator's queue. */
  next: Cell | null;
  /** Whether anything wants the truth. If not, the cell only brings its inputs. */
  readonly isAsked: boolean;
  /** The operator's counts when it came to this position. */
  hits: number;
  total: number;
  observed: Observation | null;
  /** For the whole formula, the position. */
  at: Sighting | null;
}

/** What a temporal operator keeps between events. */
export interface Memory {
  hits: number;
  total: number;
  /** For `Y` and `S`, the truth that they carry on. */
  last: boolean;
  /** For an until, the counts at its latest goal. */
  lastGoal: readonly [hits: number, total: number] | null;
  /** The positions whose inputs are not all known, or that stand behind such a one. */
  head: Cell | null;
  tail: Cell | null;
  /** The positions that wait for a later one. Where the order matters, it is a binary heap. */
  open: Cell[];
}

export const blankMemory = (): Memory => ({
  hits: 0,
  total: 0,
  last: false,
  lastGoal: null,
  head: null,
  tail: null,
  open: [],
});

export const isIdle = ({ head, open }: Memory): boolean => head === null && open.length === 0;

type Order = (one: Cell, other: Cell) => boolean;

export function push(heap: Cell[], cell: Cell, isBefore: Order): void {
  let at = heap.length;
  for (; at > 0 && isBefore(cell, heap[(at - 1) >> 1]); at = (at - 1) >> 1)
    heap[at] = heap[(at - 1) >> 1];
  heap[at] = cell;
}

export function pop(heap: Cell[], isBefore: Order): Cell {
  const [top, cell] = [heap[0], heap.pop()!];
  let at = 0;
  for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (child + 1 < heap.length && isBefore(heap[child + 1], heap[child])) child++;
    if (!isBefore(heap[child], cell)) break;
    heap[at] = heap[child];
  }
  if (heap.length > 0) heap[at] = cell;
  return top;
}

// Users store this shape in checkpoints: change it only together with their version.

/** Memories with a number in place of each cell. It survives JSON. */
export interface Packed {
  readonly memories: readonly (Omit<Memory, "head" | "tail" | "open"> & {
    readonly head: number;
    readonly tail: number;
    readonly open: readonly number[];
  })[];
  readonly cells: readonly (Omit<Cell, "parent" | "next"> & {
    readonly parent: number;
    readonly next: number;
  })[];
}

export function pack(all: readonly Memory[]): Packed {
  const numbers = new Map<Cell, number>();
  const numberOf = (cell: Cell | null): number =>
    cell === null ? -1 : (numbers.get(cell) ?? numbers.set(cell, numbers.size).size - 1);
  const memories = all.map((one) => ({
    ...one,
    head: numberOf(one.head),
    tail: numberOf(one.tail),
    open: one.open.map(numberOf),
  }));
  const cells = [];
  for (const cell of numbers.keys())
    cells.push({
      ...cell,
      inputs: [...cell.inputs],
      parent: numberOf(cell.parent),
      next: numberOf(cell.next),
    });
  return { memories, cells };
}

export function unpack(packed: Packed): Memory[] {
  const cells = packed.cells.map((cell): Cell => ({
    ...cell,
    inputs: [...cell.inputs],
    parent: null,
    next: null,
  }));
  packed.cells.forEach(({ parent, next }, at) => {
    cells[at].parent = cells[parent] ?? null;
    cells[at].next = cells[next] ?? null;
  });
  return packed.memories.map((one) => ({
    ...one,
    head: cells[one.head] ?? null,
    tail: cells[one.tail] ?? null,
    open: one.open.map((at) => cells[at]),
  }));
}
