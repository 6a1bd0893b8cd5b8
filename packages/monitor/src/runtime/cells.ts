import { getOrCreate } from "@myriad/core";
import type { Prospect } from "../plan/nodes.js";
import { type Cell, type CellOwner, type Cube, detachAll } from "../relations/relation.js";
import type { Evaluator } from "./compile.js";
import type { Machine } from "./machine.js";
import { Timers } from "./timers.js";

/** The open cells of one prospect. An event touches only those whose values it could concern. */
export class Cells implements CellOwner {
  readonly columns: readonly number[];
  readonly open = new Map<string, Cell>();
  /** That of the cell which is being worked out, unless it has passed. */
  deadline: bigint | undefined;
  private readonly byValue: Map<string | undefined, Set<Cell>>[];
  private readonly timers = new Timers<Cell>();
  private touched: Cell[] = [];

  constructor(
    private readonly prospect: Prospect,
    private readonly machine: Machine,
  ) {
    this.columns = prospect.columns;
    this.byValue = prospect.restless ? [] : this.columns.map(() => new Map());
  }

  /** The cell for the valuation. */
  promise(inherits: boolean): Cell {
    const { now, valuation } = this.machine;
    const { window } = this.prospect;
    const values = this.columns.map((column) => valuation[column]);
    return this.cell(values, inherits ? this.deadline : window && now + window.limit);
  }

  cell(values: Cube, deadline: bigint | undefined): Cell {
    let key = deadline?.toString(32) ?? "";
    const kept = detachAll(values);
    for (const value of kept) key += value === undefined ? "," : `,${value.length}:${value}`;
    let cell = this.open.get(key);
    if (cell !== undefined) return cell;
    cell = {
      kind: "cell",
      owner: this,
      key,
      values: kept,
      deadline,
      value: undefined,
      waiting: undefined,
    };
    if (deadline !== undefined) this.timers.add(deadline, cell);
    this.enter(cell);
    return cell;
  }

  private enter(cell: Cell): void {
    this.open.set(cell.key, cell);
    this.byValue.forEach((index, at) =>
      getOrCreate(index, cell.values[at], () => new Set()).add(cell),
    );
  }

  private leave(cell: Cell): void {
    this.open.delete(cell.key);
    this.byValue.forEach((index, at) => {
      const cells = index.get(cell.values[at])!;
      if (cells.size === 1) index.delete(cell.values[at]);
      else cells.delete(cell);
    });
  }

  /** Marks the cells that agree with the valuation. */
  touch(): void {
    if (this.open.size === 0) return;
    const { columns, machine } = this;
    let candidates: Iterable<Cell>[] = [this.open.values()];
    let fewest = Infinity;
    this.byValue.forEach((index, at) => {
      const value = machine.valuation[columns[at]];
      if (value === undefined) return;
      const sets = [index.get(value), index.get(undefined)].filter((set) => set !== undefined);
      const count = sets.reduce((sum, set) => sum + set.size, 0);
      if (count < fewest) [candidates, fewest] = [sets, count];
    });
    for (const cells of candidates) {
      for (const cell of cells) {
        const agrees = cell.values.every(
          (value, at) => value === undefined || value === (machine.valuation[columns[at]] ?? value),
        );
        if (!agrees) continue;
        this.leave(cell);
        this.touched.push(cell);
      }
    }
  }

  /** Works out what the marked cells, and those whose deadline has passed, come to. */
  resolve(definition: Evaluator): void {
    const { now, valuation, woken } = this.machine;
    for (let cell; (cell = this.timers.take(now));) {
      if (this.open.get(cell.key) !== cell) continue;
      this.leave(cell);
      this.touched.push(cell);
    }
    if (this.touched.length === 0) return;
    for (const cell of this.touched) {
      const passed = cell.deadline !== undefined && now > cell.deadline;
      const hadSuccessor = this.open.has(cell.key);
      this.deadline = passed ? undefined : cell.deadline;
      this.columns.forEach((column, at) => (valuation[column] = cell.values[at]));
      const value = !(passed && this.prospect.window!.kind === "until") && definition();
      const successor = hadSuccessor ? undefined : this.open.get(cell.key);
      if (value === successor) {
        // Nothing has changed, so those who wait need not hear of it.
        this.leave(successor);
        this.enter(cell);
        continue;
      }
      cell.value = value;
      if (cell.waiting instanceof Set) cell.waiting.forEach((obligation) => woken.add(obligation));
      else if (cell.waiting !== undefined) woken.add(cell.waiting);
    }
    for (const column of this.columns) valuation[column] = undefined;
    this.touched = [];
  }

  /** A measure of the memory in use, garbage included. */
  get load(): number {
    return this.open.size + this.timers.all.length;
  }

  /** Forgets the cells that nothing waits for and no table holds. */
  sweep(held: ReadonlySet<Cell>): void {
    for (const cell of this.open.values()) {
      if (cell.waiting === undefined && !held.has(cell)) this.leave(cell);
    }
    this.timers.keep((cell) => this.open.get(cell.key) === cell);
  }
}
