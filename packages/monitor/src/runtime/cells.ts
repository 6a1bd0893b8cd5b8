import type { Prospect } from "../plan/nodes.js";
import { type Cell, type CellOwner, type Cube, detachAll } from "../relations/relation.js";
import type { Evaluator } from "./compile.js";
import type { Machine } from "./machine.js";
import { Timers } from "./timers.js";

/** Most values have one cell, and a Set for each would cost more than the cell. */
type Bucket = Cell | Set<Cell>;

const LONGEST_SEARCH = 8;

const sizeOf = (bucket: Bucket | undefined): number =>
  bucket instanceof Set ? bucket.size : bucket === undefined ? 0 : 1;

function isFor(cell: Cell, values: Cube, deadline: bigint | undefined): boolean {
  for (let at = 0; at < values.length; at++) if (cell.values[at] !== values[at]) return false;
  return cell.deadline === deadline;
}

/** The open cells of one prospect. An event touches only those whose values it could concern. */
export class Cells implements CellOwner {
  readonly columns: readonly number[];
  /** The deadline of the cell which is being worked out, unless it has passed. */
  deadline: bigint | undefined;
  /** For each column, or for an imagined one without values, the cells by their value in it. */
  private readonly indexes: Map<string | undefined, Bucket>[];
  private readonly timers = new Timers<Cell>();
  private touched: Cell[] = [];
  private count = 0;
  private latest: Cell | undefined;

  constructor(
    private readonly prospect: Prospect,
    private readonly machine: Machine,
  ) {
    this.columns = prospect.columns;
    this.indexes = Array.from({ length: Math.max(1, this.columns.length) }, () => new Map());
  }

  get open(): Cell[] {
    return [...this.indexes[0].values()].flatMap((bucket) =>
      bucket instanceof Set ? [...bucket] : bucket,
    );
  }

  /** A measure of the memory in use, garbage included. */
  get load(): number {
    return this.count + this.timers.size;
  }

  /** The cell for the valuation. */
  promise(inherits: boolean): Cell {
    const { now, valuation } = this.machine;
    const { window } = this.prospect;
    const values = this.columns.map((column) => valuation[column]);
    return this.cell(values, inherits ? this.deadline : window && now + window.limit);
  }

  cell(values: Cube, deadline: bigint | undefined): Cell {
    const known = this.find(values, deadline);
    if (known !== undefined) return known;
    const cell: Cell = {
      kind: "cell",
      owner: this,
      values: detachAll(values),
      deadline,
      isOpen: false,
      value: undefined,
      waiting: undefined,
    };
    if (deadline !== undefined) this.timers.add(deadline, cell);
    this.enter(cell);
    return (this.latest = cell);
  }

  /** An open cell that will do. Missing one is harmless: two cells then come to the same. */
  private find(values: Cube, deadline: bigint | undefined): Cell | undefined {
    if (this.latest?.isOpen && isFor(this.latest, values, deadline)) return this.latest;
    const bucket = this.smallestBucket(values);
    if (!(bucket instanceof Set))
      return bucket && isFor(bucket, values, deadline) ? bucket : undefined;
    let tries = deadline === undefined ? Infinity : LONGEST_SEARCH;
    for (const cell of bucket) {
      if (isFor(cell, values, deadline)) return cell;
      if (--tries === 0) break;
    }
    return undefined;
  }

  private smallestBucket(values: Cube): Bucket | undefined {
    let best = this.indexes[0].get(values[0]);
    for (let at = 1; at < values.length && best instanceof Set; at++) {
      const bucket = this.indexes[at].get(values[at]);
      if (sizeOf(bucket) < best.size) best = bucket;
    }
    return best;
  }

  private enter(cell: Cell): void {
    cell.isOpen = true;
    this.count++;
    for (let at = 0; at < this.indexes.length; at++) {
      const bucket = this.indexes[at].get(cell.values[at]);
      if (bucket instanceof Set) bucket.add(cell);
      else this.indexes[at].set(cell.values[at], bucket ? new Set([bucket, cell]) : cell);
    }
  }

  private leave(cell: Cell): void {
    cell.isOpen = false;
    this.count--;
    for (let at = 0; at < this.indexes.length; at++) {
      const bucket = this.indexes[at].get(cell.values[at]);
      if (bucket instanceof Set && bucket.size > 1) bucket.delete(cell);
      else this.indexes[at].delete(cell.values[at]);
    }
  }

  /** Marks the cells that agree with the valuation. */
  touch(): void {
    if (this.count === 0) return;
    const { columns, indexes } = this;
    let [named, unnamed]: (Bucket | undefined)[] = [];
    let fewest = Infinity;
    for (let at = 0; at < columns.length; at++) {
      const value = this.machine.valuation[columns[at]];
      if (value === undefined) continue;
      const some = indexes[at].get(value);
      const others = indexes[at].get(undefined);
      if (sizeOf(some) + sizeOf(others) >= fewest) continue;
      fewest = sizeOf((named = some)) + sizeOf((unnamed = others));
    }
    if (fewest === Infinity) for (const bucket of indexes[0].values()) this.touchIn(bucket);
    this.touchIn(named);
    this.touchIn(unnamed);
  }

  private touchIn(bucket: Bucket | undefined): void {
    if (bucket === undefined) return;
    if (bucket instanceof Set) return bucket.forEach((cell) => this.touchIn(cell));
    for (let at = 0; at < this.columns.length; at++) {
      const value = this.machine.valuation[this.columns[at]];
      if (value !== undefined && value !== (bucket.values[at] ?? value)) return;
    }
    this.leave(bucket);
    this.touched.push(bucket);
  }

  /** Works out what the marked cells, and those whose deadline has passed, come to. */
  resolve(definition: Evaluator): void {
    const { columns } = this;
    const { now, valuation, woken } = this.machine;
    for (let cell; (cell = this.timers.take(now));) {
      if (!cell.isOpen) continue;
      this.leave(cell);
      this.touched.push(cell);
    }
    if (this.touched.length === 0) return;
    for (const cell of this.touched) {
      const passed = cell.deadline !== undefined && now > cell.deadline;
      this.deadline = passed ? undefined : cell.deadline;
      this.latest = undefined;
      for (let at = 0; at < columns.length; at++) valuation[columns[at]] = cell.values[at];
      const value = !(passed && this.prospect.window!.kind === "until") && definition();
      const successor = this.latest as Cell | undefined;
      if (value === successor && isFor(successor, cell.values, cell.deadline)) {
        // It came to a new cell just like itself, so those who wait need not hear of it.
        this.leave(successor);
        this.enter(cell);
        continue;
      }
      cell.value = value;
      if (cell.waiting instanceof Set) cell.waiting.forEach((obligation) => woken.push(obligation));
      else if (cell.waiting !== undefined) woken.push(cell.waiting);
    }
    for (const column of columns) valuation[column] = undefined;
    this.touched = [];
  }

  /** Forgets the cells that nothing waits for and no table holds. */
  sweep(held: ReadonlySet<Cell>): void {
    for (const cell of this.open)
      if (cell.waiting === undefined && !held.has(cell)) this.leave(cell);
    this.timers.keep((cell) => cell.isOpen);
  }
}
