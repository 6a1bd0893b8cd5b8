import { getOrCreate, type Meter } from "@myriad/core";
import { TripleTable, Tuples } from "../tables.js";
import type { Letter, Plan } from "./algebra.js";

/** The states of a piece that is rejected, or accepted, whatever is joined to it. */
export const NO = 0;
export const YES = 1;

/** For each variable, whether it has the vertex of a leaf: 1, 0, or -1 while that is being chosen. */
export type Marks = number[];

/**
 * A tree automaton on terms, explored lazily. It guesses only at leaves, so a join has one result.
 * A state means something only together with the outline of its piece.
 */
export interface Automaton {
  readonly isDeterministic: boolean;
  /** Without `NO`, unless it is deterministic. */
  leaves(letter: Letter, marks: Marks): readonly number[];
  /** Whether a leaf is sure to be rejected, however its open marks are chosen. */
  refuses(letter: Letter, marks: Marks): boolean;
  join(plan: Plan, left: number, right: number): number;
  accepts(state: number): boolean;
  /** Whether every context that accepts the first state accepts the second. It may miss some cases. */
  implies(stronger: number, weaker: number): boolean;
}

/** Numbers the states of an automaton that works on values, and remembers its joins. */
export abstract class Numbered<Value> implements Automaton {
  readonly isDeterministic: boolean = true;
  private readonly values: Value[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly lists = new Tuples();
  private readonly joins = new TripleTable();
  private readonly implications = new TripleTable();

  constructor(protected readonly meter: Meter) {}

  abstract leaves(letter: Letter, marks: Marks): readonly number[];

  readonly refuses: Automaton["refuses"] = () => false;

  join(plan: Plan, left: number, right: number): number {
    if (left <= YES || right <= YES) return Math.min(left, right);
    const known = this.joins.get(plan.id, left, right);
    if (known >= 0) return known;
    this.meter.tick(4);
    return this.joins.set(
      plan.id,
      left,
      right,
      this.combine(plan, this.value(left), this.value(right)),
    );
  }

  accepts(state: number): boolean {
    return state <= YES ? state === YES : this.isFinal(this.value(state));
  }

  implies(stronger: number, weaker: number): boolean {
    if (stronger === weaker || stronger === NO || weaker === YES) return true;
    if (stronger === YES || weaker === NO) return false;
    const known = this.implications.get(0, stronger, weaker);
    if (known >= 0) return known === 1;
    const result = this.isBelow(this.value(stronger), this.value(weaker));
    this.implications.set(0, stronger, weaker, Number(result));
    return result;
  }

  value(state: number): Value {
    return this.values[state - 2];
  }

  /** Values are nested arrays of numbers, whose text tells them apart unless a key is given. */
  protected number(value: Value, key = `${value}`): number {
    return getOrCreate(this.numbers, key, () => this.values.push(value) + 1);
  }

  /** Faster than `number` for values that are flat lists. An automaton uses only one of the two. */
  protected numberList(list: Value & readonly number[]): number {
    const at = this.lists.number(list);
    if (at === this.values.length) this.values.push(list);
    return at + 2;
  }

  protected abstract combine(plan: Plan, left: Value, right: Value): number;
  protected abstract isFinal(value: Value): boolean;
  protected abstract isBelow(stronger: Value, weaker: Value): boolean;
}

/** The items that no other one is above. Of two that are above each other, the earlier stays. */
export function maximal<Item>(
  items: Iterable<Item>,
  isBelow: (low: Item, high: Item) => boolean,
): Item[] {
  let kept: Item[] = [];
  for (const item of items) {
    if (kept.some((other) => isBelow(item, other))) continue;
    if (kept.some((other) => isBelow(other, item)))
      kept = kept.filter((other) => !isBelow(other, item));
    kept.push(item);
  }
  return kept;
}
