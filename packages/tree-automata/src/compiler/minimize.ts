import type { Meter } from "@myriad/core";
import { Diagrams, NO, PairTable, YES } from "@myriad/solvers/diagrams";
import { slotOf } from "../model/plan.js";
import { type Draft, type Minimal, tabulate } from "./machine.js";

/** Rebuilds all nodes with classes for states, so that equivalent transitions become equal. */
function relabel(from: Diagrams, classes: Int32Array, to: Diagrams, images: Int32Array): void {
  const { nodes, size } = from;
  to.clear();
  for (let node = 0; node < size; node++) {
    const low = nodes[3 * node + 1];
    const high = nodes[3 * node + 2];
    images[node] = to.node(
      nodes[3 * node],
      low < 0 ? ~classes[~low] : images[low],
      high < 0 ? ~classes[~high] : images[high],
    );
  }
}

/** Splits classes of a tree automaton by what their states do beside each other state. */
function splitBySiblings(moves: Int32Array, classes: Int32Array): number {
  const states = classes.length;
  const alike = (p: number, q: number): boolean => {
    for (let other = 0; other < states; other++) {
      if (moves[slotOf(2, p, other)] !== moves[slotOf(2, q, other)]) return false;
      if (moves[slotOf(2, other, p)] !== moves[slotOf(2, other, q)]) return false;
    }
    return true;
  };
  const old = classes.slice();
  const firsts = new PairTable();
  let count = 0;
  for (let state = 0; state < states; state++) {
    let hash = 0;
    for (let other = 0; other < states; other++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ moves[slotOf(2, state, other)], 0x2c1b3c6d);
      hash = Math.imul(hash ^ (hash >>> 15) ^ moves[slotOf(2, other, state)], 0x297a2d39);
    }
    let first;
    while ((first = firsts.get(old[state], hash)) !== PairTable.ABSENT && !alike(first, state)) {
      hash = (hash + 1) | 0;
    }
    if (first === PairTable.ABSENT) firsts.add(old[state], hash, state);
    classes[state] = first === PairTable.ABSENT ? count++ : classes[first];
  }
  return count;
}

function sinkOf(
  transitions: Int32Array,
  outputs: Int32Array,
  arity: number,
  output: number,
): number {
  const absorbs = (state: number): boolean =>
    arity === 1 ||
    outputs.every(
      (_, other) =>
        transitions[slotOf(2, state, other)] === ~state &&
        transitions[slotOf(2, other, state)] === ~state,
    );
  for (let state = 0; state < outputs.length; state++) {
    const loops = transitions[slotOf(arity, state, state)] === ~state;
    if (loops && outputs[state] === output && absorbs(state)) return state;
  }
  return -1;
}

/** Moore's refinement. Each round takes time linear in the shared diagrams. */
export function minimize(draft: Draft, arity: number, meter: Meter): Minimal {
  const { transitions, outputs } = draft;
  const classes = new Int32Array(outputs.length);
  const signatures = new PairTable();
  for (let state = 0; state < classes.length; state++) {
    classes[state] = signatures.intern(outputs[state], 0);
  }
  const images = new Int32Array(draft.moves.size);
  const moves = new Int32Array(transitions.length);
  const store = new Diagrams(meter);
  // Classes are numbered by their first states, so a round that splits none changes no number.
  for (let count = signatures.size, previous = 0; count !== previous;) {
    meter.tick(images.length + moves.length);
    relabel(draft.moves, classes, store, images);
    for (let slot = 0; slot < moves.length; slot++) {
      const diagram = transitions[slot];
      moves[slot] = diagram < 0 ? ~classes[~diagram] : images[diagram];
    }
    previous = count;
    if (count === classes.length) break;
    if (arity === 2) count = splitBySiblings(moves, classes);
    else {
      signatures.clear();
      for (let state = 0; state < classes.length; state++) {
        classes[state] = signatures.intern(classes[state], moves[state]);
      }
      count = signatures.size;
    }
  }
  const firsts: number[] = [];
  for (let state = 0; state < classes.length; state++) {
    if (classes[state] === firsts.length) firsts.push(state);
  }
  const copy = store.copier(draft.truths.nodes);
  const verdicts = new Int32Array(firsts.map((state) => copy(outputs[state])));
  const table = new Int32Array(
    tabulate(arity, firsts, (left, right) => moves[slotOf(arity, firsts[left], firsts[right])]),
  );
  return {
    nodes: store.nodes.slice(0, 3 * store.size),
    transitions: table,
    outputs: verdicts,
    sinks: [sinkOf(table, verdicts, arity, NO), sinkOf(table, verdicts, arity, YES)],
  };
}
