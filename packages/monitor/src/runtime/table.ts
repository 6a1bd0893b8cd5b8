import { detach } from "@myriad/data-words/logs";
import type { Store } from "../plan/nodes.js";
import {
  copy,
  type Cube,
  detachAll,
  eachResidual,
  type Relation,
  same,
  Split,
} from "../relations/relation.js";
import type { Evaluator } from "./compile.js";
import type { Machine } from "./machine.js";
import { Timers } from "./timers.js";

/** Few enough for expired stamps to go while the garbage collector still counts them as young. */
const FEWEST_BETWEEN_SWEEPS = 256;

function keyCount(relation: Relation): number {
  if (!(relation instanceof Split)) return 0;
  let count = relation.size + keyCount(relation.otherwise);
  relation.forEach((branch) => (count += keyCount(branch)));
  return count;
}

/** The relation of a store, as a trie that is changed in place. */
export class Table {
  root: Relation = false;
  /** The store's columns in the order of the trie's levels, which is also that of every cube. */
  order: readonly number[];
  /** Where the relation changes at the current event, and where it did at the one before. */
  changes: Cube[] = [];
  previousChanges: Cube[] = [];
  /** Whether another unit relies on `changes`, so that stamps must expire on time. */
  observed = false;
  readonly timers = new Timers<Cube>();
  private readonly updates: Relation[] = [];
  private readonly votes = new Map<number, number>();
  private sweeping = false;
  private untilSweep = FEWEST_BETWEEN_SWEEPS;

  /** @param plain Whether every leaf is a truth value. */
  constructor(
    private readonly store: Store,
    private readonly machine: Machine,
    readonly plain: boolean,
  ) {
    this.order = store.columns;
  }

  /** Notes that only these columns will have values at some access. */
  expectAccess(known: readonly number[]): void {
    for (const column of known) this.votes.set(column, (this.votes.get(column) ?? 0) + 1);
  }

  /** Puts first the columns that most often have values, since the others must be scanned. */
  chooseOrder(): void {
    const votes = (column: number): number => this.votes.get(column) ?? 0;
    this.order = this.order.toSorted((left, right) => votes(right) - votes(left));
  }

  /** The stored relation under the valuation. The result may share splits with it. */
  read(timed = false): Relation {
    const node = this.descend();
    if (typeof node === "boolean") return node;
    return this.plain && this.isFreeFrom((node as Split).variable)
      ? node
      : this.machine.reduce(node, timed);
  }

  /** As `read`, where `renaming` gives the variable that stands for each column. */
  readAs(renaming: readonly number[], timed = false): Relation {
    const { machine, order } = this;
    let node = this.root;
    while (node instanceof Split) {
      const variable = renaming[node.variable];
      const key = machine.valuation[variable];
      if (key !== undefined) node = node.get(key) ?? node.otherwise;
      else if (this.plain && node.variable === order[order.length - 1])
        return node.renamed(variable);
      else break;
    }
    return machine.reduce(node, timed, renaming);
  }

  private descend(): Relation {
    const { valuation } = this.machine;
    let node = this.root;
    while (node instanceof Split) {
      const key = valuation[node.variable];
      if (key === undefined) break;
      node = node.get(key) ?? node.otherwise;
    }
    return node;
  }

  private isFreeFrom(column: number): boolean {
    const { order } = this;
    for (let at = order.length - 1; order[at] !== column; at--) {
      if (this.machine.valuation[order[at]] !== undefined) return false;
    }
    return true;
  }

  /**
   * Works out the new relation under the valuation, and notes it for `commit`.
   *
   * @param flips Where a plain relation changes.
   */
  revise(definition: Evaluator, flips: Evaluator | undefined): void {
    const { order, machine } = this;
    let complete = true;
    for (const column of order) complete &&= machine.valuation[column] !== undefined;
    if (!complete && flips !== undefined) return this.reviseWhere(flips(), definition);
    const value = machine.arrange(definition(), order);
    const mayBeSame = this.observed && (complete || this.isPrefix());
    if (!mayBeSame || !same(value, this.descend())) this.note(value);
  }

  private isPrefix(): boolean {
    return this.isFreeFrom(this.order.find((v) => this.machine.valuation[v] === undefined)!);
  }

  private reviseWhere(flips: Relation, definition: Evaluator): void {
    if (flips === false) return;
    const { machine } = this;
    if (!(flips instanceof Split) || flips.otherwise !== false) {
      return this.note(machine.arrange(definition(), this.order));
    }
    flips.forEach((branch, key) => {
      machine.valuation[flips.variable] = key;
      this.reviseWhere(branch, definition);
    });
    machine.valuation[flips.variable] = undefined;
  }

  private note(value: Relation): void {
    const { order, machine } = this;
    const cube = new Array<string | undefined>(order.length);
    for (let at = 0; at < order.length; at++) cube[at] = machine.valuation[order[at]];
    this.changes.push(cube);
    this.updates.push(value);
    if (this.store.window === undefined) return;
    this.untilSweep--;
    // Only the latest stamp can be new, and the others have their timers.
    let latest: bigint | undefined;
    eachResidual(this.observed && value, (part) => {
      if ("time" in part && (latest === undefined || latest < part.time)) latest = part.time;
    });
    if (latest !== undefined) this.timers.add(latest, detachAll(cube));
  }

  /**
   * Whether to revise everything, which drops the expired stamps and the timers of replaced ones.
   * That takes no longer than the updates since the last time did.
   */
  sweepIsDue(): boolean {
    if (this.untilSweep > 0) return false;
    this.postponeSweep();
    this.sweeping = true;
    this.timers.keep(() => false);
    return true;
  }

  private postponeSweep(): void {
    this.untilSweep = Math.max(FEWEST_BETWEEN_SWEEPS, keyCount(this.root));
  }

  /** Sets a timer for each stamp that is stored. */
  restartTimers(node = this.root, cube: Cube = this.order.map(() => undefined)): void {
    if (!this.observed || this.store.window === undefined) return;
    if (!(node instanceof Split)) {
      return eachResidual(
        node,
        (part) => void ("time" in part && this.timers.add(part.time, cube)),
      );
    }
    const at = this.order.indexOf(node.variable);
    node.forEach((branch, key) => this.restartTimers(branch, cube.with(at, key)));
    this.restartTimers(node.otherwise, cube);
  }

  commit(): void {
    const { changes, updates } = this;
    for (let at = updates.length - 1; at >= 0; at--) {
      const cube = changes[at];
      let last = cube.length - 1;
      while (last >= 0 && cube[last] === undefined) last--;
      this.root = this.write(this.root, cube, 0, last, updates.pop()!);
      // Only what a sweep has left may put off the next one, or the garbage would grow for ever.
      if (last < 0 && this.sweeping) {
        this.postponeSweep();
        this.sweeping = false;
      }
    }
  }

  endEvent(): void {
    if (this.changes.length === 0 && this.previousChanges.length === 0) return;
    this.commit();
    this.previousChanges = this.changes;
    this.changes = [];
  }

  /** Takes over the splits of `value`. `last` is the deepest level at which the cube has a value. */
  private write(
    node: Relation,
    cube: Cube,
    level: number,
    last: number,
    value: Relation,
  ): Relation {
    if (level > last) return value;
    if (node === value) return node;
    const variable = this.order[level];
    const split =
      node instanceof Split && node.variable === variable ? node : new Split(variable, node);
    const key = cube[level];
    if (key !== undefined) {
      const before = split.get(key);
      const after =
        level === last
          ? value
          : this.write(before ?? copy(split.otherwise), cube, level + 1, last, value);
      if (same(after, split.otherwise)) {
        if (before !== undefined) split.remove(key);
      } else if (before === undefined) split.add(detach(key), after);
      else if (before !== after) split.replace(key, after);
      return split.trimmed();
    }
    const given =
      value instanceof Split && value.variable === variable ? value : new Split(variable, value);
    const below = (old: Relation, wanted: Relation): Relation =>
      this.write(old, cube, level + 1, last, copy(wanted));
    const result = new Split(variable, below(copy(split.otherwise), given.otherwise));
    const keep = (one: string, branch: Relation): unknown =>
      same(branch, result.otherwise) || result.add(one, branch);
    split.forEach((old, one) => keep(one, below(old, given.get(one) ?? given.otherwise)));
    given.forEach((wanted, one) => {
      if (split.get(one) === undefined) keep(one, below(copy(split.otherwise), wanted));
    });
    return result.trimmed();
  }
}
