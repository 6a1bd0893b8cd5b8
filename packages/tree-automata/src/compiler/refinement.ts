import { range } from "@myriad/core";
import type { Draft } from "./machine.js";
import type { Workspace } from "./workspace.js";

/** Classes of states, each a stretch of one array, so that a split costs only what it marks. */
class Partition {
  private readonly order: Int32Array;
  private readonly places: Int32Array;
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor(private readonly classes: Int32Array) {
    this.order = classes.map((_, state) => state).sort((p, q) => classes[p] - classes[q]);
    this.places = new Int32Array(classes.length);
    this.order.forEach((state, place) => {
      this.places[state] = place;
      this.starts[classes[state]] ??= place;
      this.ends[classes[state]] = place + 1;
    });
  }

  /** Parts some states of one class from the rest. Returns the smaller half, which gets a new number. */
  split(states: readonly number[]): Int32Array {
    const { classes, order, places, starts, ends } = this;
    const old = classes[states[0]];
    const [start, middle, end] = [starts[old], starts[old] + states.length, ends[old]];
    states.forEach((state, at) => {
      const other = order[start + at];
      order[(places[other] = places[state])] = other;
      order[(places[state] = start + at)] = state;
    });
    if (middle === end) return order.subarray(0, 0);
    const isFront = middle - start <= end - middle;
    const [from, to] = isFront ? [start, middle] : [middle, end];
    (isFront ? starts : ends)[old] = middle;
    starts.push(from);
    ends.push(to);
    const half = order.subarray(from, to);
    for (const state of half) classes[state] = starts.length - 1;
    return half;
  }
}

/**
 * Refines the classes of a word automaton to the end, and numbers them by their first states. A round
 * rebuilds only the nodes above states that changed class. As in Hopcroft's algorithm only smaller
 * halves do, so each state changes at most log n times. Returns the number of classes.
 */
export function refineIncrementally(draft: Draft, classes: Int32Array, work: Workspace): number {
  const { nodes, size } = draft.moves;
  const count = classes.length;
  // A vertex is a leaf's state, or after those a node, so that children come before their parents.
  const vertexOf = (diagram: number): number => (diagram < 0 ? ~diagram : count + diagram);
  const parents = new Links(count + size, 2 * size, (link) =>
    vertexOf(nodes[3 * (link >> 1) + 1 + (link & 1)]),
  );
  const owners = new Links(count + size, count, (state) => vertexOf(draft.transitions[state]));
  const partition = new Partition(classes);
  const store = work.scratch.clear(size);
  const images = new Int32Array(count + size);
  const visited = new Int32Array(count + size);

  for (let round = 1, changed = new Set(range(count)); changed.size > 0; round++) {
    const stale = [...changed];
    for (const vertex of stale) {
      for (let link = parents.first[vertex]; link >= 0; link = parents.next[link]) {
        const parent = count + (link >> 1);
        if (visited[parent] < round) stale.push(parent);
        visited[parent] = round;
      }
    }
    work.meter.tick(stale.length);
    const signatures = work.tables[0].clear(stale.length);
    const groups: number[][] = [];
    for (const vertex of Int32Array.from(stale).sort()) {
      const at = 3 * (vertex - count);
      images[vertex] =
        vertex < count
          ? ~classes[vertex]
          : store.node(nodes[at], images[vertexOf(nodes[at + 1])], images[vertexOf(nodes[at + 2])]);
      for (let state = owners.first[vertex]; state >= 0; state = owners.next[state]) {
        (groups[signatures.intern(classes[state], images[vertex])] ??= []).push(state);
      }
    }
    changed = new Set();
    for (const group of groups) for (const state of partition.split(group)) changed.add(state);
  }

  const numbers = work.tables[0].clear(count);
  for (let state = 0; state < count; state++) classes[state] = numbers.intern(classes[state], 0);
  return numbers.size;
}

/** The items 0, 1, 2, … as linked lists, one for each key. A list ends in -1. */
class Links {
  readonly first: Int32Array;
  readonly next: Int32Array;

  constructor(keys: number, items: number, keyOf: (item: number) => number) {
    this.first = new Int32Array(keys).fill(-1);
    this.next = new Int32Array(items);
    for (let item = 0; item < items; item++) {
      const key = keyOf(item);
      this.next[item] = this.first[key];
      this.first[key] = item;
    }
  }
}
