import { type DataValue, unusedValues } from "@myriad/data-words";
import type { Sketch } from "../model/documents.js";
import type { Configuration, Move, Pick, TreeSpace } from "../model/space.js";
import type { Task } from "../model/task.js";
import { NO_THREADS, NOTHING, UNNAMED } from "../model/threads.js";

/** How to meet a configuration: a move, and for each child the plan of one at or above it. */
export interface Plan {
  readonly configuration: Configuration;
  move: Move;
  next: readonly (Plan | undefined)[];
  /** The number of nodes of its tree, or `Infinity` if it may run in a cycle. */
  readonly nodes: number;
  /** A plan that owes something uses only earlier ones. */
  readonly serial: number;
}

export function plansFrom(root: Plan): Plan[] {
  const all = new Set([root]);
  for (const plan of all) for (const next of plan.next) if (next) all.add(next);
  return [...all].sort((a, b) => a.serial - b.serial);
}

/** A value, and the set of the threads that hold it. */
type Holding = readonly [value: number, set: number];

/** Gives each value a place in a class with all its threads, and lists the values of each class. */
function seat(
  holdings: readonly Holding[],
  { classes }: Configuration,
  space: TreeSpace,
): Map<number, number[]> {
  const seated = new Map<number, Holding[]>();
  const place = (holding: Holding, tried: Set<number>): boolean => {
    for (let at = 0; at < classes.length; at += 2) {
      const set = classes[at];
      space.meter.tick();
      if (tried.has(set) || !space.threads.isSubset(holding[1], set)) continue;
      tried.add(set);
      const own = seated.get(set) ?? [];
      seated.set(set, own);
      const free =
        own.length < classes[at + 1] ? own.length : own.findIndex((one) => place(one, tried));
      if (free < 0) continue;
      own[free] = holding;
      return true;
    }
    return false;
  };
  if (!holdings.every((holding) => place(holding, new Set())))
    throw new Error("a plan is not above the configuration that it was chosen for");
  return new Map([...seated].map(([set, own]) => [set, own.map(([value]) => value)]));
}

interface Node {
  readonly plan: Plan;
  readonly holdings: readonly Holding[];
  values?: DataValue[];
  readonly sides: (Node | undefined)[];
}

/** The tree of a plan, level by level up to so many nodes. */
export function unfold(
  root: Plan,
  space: TreeSpace,
  { circuit: { literals } }: Task,
  mostNodes: number,
): { sketch: Sketch; isWhole: boolean } {
  const unused = unusedValues(literals);
  const nodes: Node[] = [{ plan: root, holdings: [], sides: [] }];
  for (let at = 0; at < Math.min(nodes.length, mostNodes); at++) {
    const node = nodes[at];
    const { move, next, configuration } = node.plan;
    const { event, datum } = move.scene;
    const values = seat(node.holdings, configuration, space);
    const own = datum === UNNAMED ? (values.get(move.source!)?.pop() ?? unused()) : undefined;
    const first = datum === NOTHING ? [] : [own ?? literals[datum]];
    node.values = [...first, ...event.parameters.slice(1).map(unused)];
    const kept = move.stored.map((set): Holding[] => (set === NO_THREADS ? [] : [[own!, set]]));
    for (let pick: Pick | undefined = move.picks; pick; pick = pick.earlier) {
      for (const value of values.get(pick.set)?.splice(0, pick.count) ?? [])
        for (const [side, set] of pick.option.kept.entries())
          if (set !== NO_THREADS) kept[side].push([value, set]);
    }
    space.meter.tick(4);
    for (const [side, plan] of next.entries())
      if (plan) nodes.push((node.sides[side] = { plan, holdings: kept[side], sides: [] }));
  }
  const sketch = { labels: [] as string[], values: [] as DataValue[][], parents: [] as number[] };
  const waiting: [Node | undefined, number][] = [[nodes[0], -1]];
  for (let next; (next = waiting.pop());) {
    const [node, parent] = next;
    if (node?.values === undefined) continue;
    const own = sketch.labels.push(node.plan.move.scene.event.name) - 1;
    sketch.values.push(node.values);
    sketch.parents.push(parent);
    waiting.push([node.sides[1], parent], [node.sides[0], own]);
  }
  return { sketch, isWhole: nodes.length <= mostNodes };
}
