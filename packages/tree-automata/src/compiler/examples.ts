import { type Meter, PriorityQueue } from "@myriad/core";
import { NO, YES } from "@myriad/solvers/diagrams";
import { type Example, slotOf } from "../model/plan.js";
import type { Use } from "./machine.js";

/** A word or tree, by its last position or root. The empty one has no letter. */
export interface Found<Letter> {
  readonly state: number;
  readonly size: number;
  readonly letter?: Letter;
  readonly children: readonly Found<Letter>[];
}

/** The states that a transition diagram can lead to, each with a letter that does it. */
export type Choices<Letter> = (diagram: number) => Iterable<readonly [number, Letter]>;

/** The accepted word or tree with the fewest positions. */
export function findSmallest<Letter>(
  { machine, negated }: Use,
  arity: number,
  choices: Choices<Letter>,
  meter: Meter,
): Found<Letter> | undefined {
  const best: Found<Letter>[] = [{ state: 0, size: 0, children: [] }];
  const settled: Found<Letter>[] = [];
  const cheapest = new Map<number, number>();
  const queue = new PriorityQueue<Found<Letter>>();
  const extend = (left: Found<Letter>, right: Found<Letter>): void => {
    meter.tick();
    const size = 1 + left.size + (arity === 1 ? 0 : right.size);
    const diagram = machine.transitions[slotOf(arity, left.state, right.state)];
    if (cheapest.has(diagram) && cheapest.get(diagram)! <= size) return;
    cheapest.set(diagram, size);
    for (const [state, letter] of choices(diagram)) {
      if (best[state] !== undefined && best[state].size <= size) continue;
      best[state] = { state, size, letter, children: arity === 1 ? [left] : [left, right] };
      queue.push(best[state], size);
    }
  };
  for (let found: Found<Letter> | undefined = best[0]; found; found = queue.pop()) {
    if (best[found.state] !== found) continue;
    if (machine.outputs[found.state] !== (negated ? YES : NO)) return found;
    extend(found, found);
    if (arity === 1) continue;
    for (const other of settled) {
      extend(found, other);
      extend(other, found);
    }
    settled.push(found);
  }
  return undefined;
}

/** For each leaf of a diagram, the variables that are true on some way to it. */
function waysOf({ machine: { nodes }, variables }: Use, meter: Meter): Choices<number[]> {
  return (diagram) => {
    const ways: [number, number[]][] = [];
    const seen = new Set<number>();
    const ones: number[] = [];
    const visit = (node: number): void => {
      if (seen.size === seen.add(node).size) return;
      meter.tick();
      if (node < 0) return void ways.push([~node, [...ones]]);
      visit(nodes[3 * node + 1]);
      ones.push(variables[nodes[3 * node]]);
      visit(nodes[3 * node + 2]);
      ones.pop();
    };
    visit(diagram);
    return ways;
  };
}

/** A smallest model of a compiled formula, if it has one. */
export function smallestExample(use: Use, arity: number, meter: Meter): Example | undefined {
  const ways = waysOf(use, meter);
  const root = findSmallest(use, arity, ways, meter);
  if (root === undefined) return undefined;
  const parts = new Set([root]);
  for (const part of parts) for (const child of part.children) parts.add(child);
  const ordered = [...parts].filter(({ size }) => size > 0).sort((a, b) => a.size - b.size);
  const indices = new Map(ordered.map((part, index) => [part, index]));
  return {
    nodes: ordered.map(({ letter, children }) => ({
      ones: letter!,
      children: children.map((child) => indices.get(child) ?? -1),
    })),
    truths: new Map(ways(use.machine.outputs[root.state])).get(Number(!use.negated))!,
  };
}
