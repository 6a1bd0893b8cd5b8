import { type Budget, finish, Meter, PriorityQueue } from "@myriad/core";
import { Antichain, type UpwardSet } from "./antichain.js";
import type { Order } from "./orders.js";

/** Some items, each with the label of the step that connects it to the one asked about. */
export type Steps<Item, Label> = Iterable<readonly [Label, Item]>;

export interface Saturation<Item, Label> {
  readonly set: UpwardSet<Item>;
  readonly seeds: Iterable<Item>;
  next(item: Item): Steps<Item, Label>;
  isGoal(item: Item): boolean;
  /** The least goes first. */
  priority(item: Item): number;
}

export type Saturated<Item, Label> =
  /** `labels[i]` is the step between `items[i]` and `items[i + 1]`. */
  | { readonly kind: "path"; readonly items: readonly Item[]; readonly labels: readonly Label[] }
  /** No goal is above the basis, and the set above it is closed under the steps. */
  | { readonly kind: "closed"; readonly basis: readonly Item[] };

interface Node<Item, Label> {
  readonly item: Item;
  readonly from?: readonly [Label, Node<Item, Label>];
}

function pathTo<Item, Label>(last: Node<Item, Label>): Saturated<Item, Label> {
  const items = [last.item];
  const labels: Label[] = [];
  for (let node = last; node.from !== undefined; node = node.from[1]) {
    labels.push(node.from[0]);
    items.push(node.from[1].item);
  }
  return { kind: "path", items: items.reverse(), labels: labels.reverse() };
}

/** Closes an upward-closed set under some steps. It pauses after each item, so it can take turns. */
export function* saturate<Item, Label>(
  { set, seeds, next, isGoal, priority }: Saturation<Item, Label>,
  meter: Meter,
): Generator<void, Saturated<Item, Label>> {
  const queue = new PriorityQueue<Node<Item, Label>>();
  const expanded: Item[] = [];
  const status = (): string => `${expanded.length} minimal states`;
  for (const item of seeds) {
    if (isGoal(item)) return pathTo({ item });
    if (set.add(item)) queue.push({ item }, priority(item));
  }
  for (let node = queue.pop(); node !== undefined; node = queue.pop()) {
    meter.status = status;
    meter.tick();
    if (!set.isMinimal(node.item)) continue;
    expanded.push(node.item);
    for (const [label, item] of next(node.item)) {
      if (isGoal(item)) return pathTo({ item, from: [label, node] });
      if (set.add(item)) queue.push({ item, from: [label, node] }, priority(item));
    }
    yield;
  }
  return { kind: "closed", basis: expanded.filter((item) => set.isMinimal(item)) };
}

function run<Item, Label>(
  order: Order<Item>,
  parts: Omit<Saturation<Item, Label>, "set" | "priority">,
  budget?: Budget | Meter,
): Saturated<Item, Label> {
  const meter = Meter.of(budget);
  const priority = (item: Item): number => order.size?.(item) ?? 0;
  return finish(saturate({ ...parts, set: new Antichain(order, meter), priority }, meter));
}

/** A system in which a larger state can do all that a smaller one can. */
export interface CoverabilityProblem<State, Label> {
  readonly order: Order<State>;
  /** The minimal bad states. */
  readonly targets: Iterable<State>;
  /** The minimal states from which one step leads to `state` or above. */
  predecessors(state: State): Steps<State, Label>;
  /** Whether some initial state is at or above this one. */
  belowInitial(state: State): boolean;
}

/**
 * Backward coverability. A path runs from below an initial state to a target.
 *
 * @throws BudgetExhausted
 */
export function searchBackward<State, Label>(
  { order, targets, predecessors, belowInitial }: CoverabilityProblem<State, Label>,
  budget?: Budget | Meter,
): Saturated<State, Label> {
  const result = run(order, { seeds: targets, next: predecessors, isGoal: belowInitial }, budget);
  if (result.kind === "closed") return result;
  return { kind: "path", items: result.items.toReversed(), labels: result.labels.toReversed() };
}

/** A system in which a smaller state can match each step of a larger one, as with obligations. */
export interface DownwardProblem<State, Label> {
  readonly order: Order<State>;
  readonly initial: Iterable<State>;
  successors(state: State): Steps<State, Label>;
  /** Must hold of all states below one of which it holds. */
  isGoal(state: State): boolean;
}

/**
 * Forward search that keeps only minimal states.
 *
 * @throws BudgetExhausted
 */
export function searchForward<State, Label>(
  { order, initial, successors, isGoal }: DownwardProblem<State, Label>,
  budget?: Budget | Meter,
): Saturated<State, Label> {
  return run(order, { seeds: initial, next: successors, isGoal }, budget);
}
