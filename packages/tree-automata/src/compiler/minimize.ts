import { type Diagrams, NO, PairTable, YES } from "@myriad/solvers/diagrams";
import { slotOf } from "../model/plan.js";
import { type Draft, type Minimal, tabulate } from "./machine.js";
import { refineIncrementally } from "./refinement.js";
import type { Workspace } from "./workspace.js";

/** A long chain or cycle takes a round for each state. Beyond so many, book-keeping is cheaper. */
const MOST_FULL_ROUNDS = 24;

/** Rebuilds all nodes with classes for states, so that equivalent transitions become equal. */
function relabel(from: Diagrams, classes: Int32Array, to: Diagrams, images: Int32Array): void {
  const { nodes, size } = from;
  to.clear(size);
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
function splitBySiblings(moves: Int32Array, classes: Int32Array, firsts: PairTable): number {
  const states = classes.length;
  const alike = (p: number, q: number): boolean => {
    for (let other = 0; other < states; other++) {
      if (moves[slotOf(2, p, other)] !== moves[slotOf(2, q, other)]) return false;
      if (moves[slotOf(2, other, p)] !== moves[slotOf(2, other, q)]) return false;
    }
    return true;
  };
  let count = 0;
  for (let state = 0; state < states; state++) {
    let hash = 0;
    for (let other = 0; other < states; other++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ moves[slotOf(2, state, other)], 0x2c1b3c6d);
      hash = Math.imul(hash ^ (hash >>> 15) ^ moves[slotOf(2, other, state)], 0x297a2d39);
    }
    let first;
    while (
      (first = firsts.get(classes[state], hash)) !== PairTable.ABSENT &&
      !alike(first, state)
    ) {
      hash = (hash + 1) | 0;
    }
    if (first === PairTable.ABSENT) firsts.add(classes[state], hash, state);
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
export function minimize(draft: Draft, arity: number, work: Workspace): Minimal {
  const { meter, scratch: store } = work;
  const { transitions, outputs } = draft;
  const classes = work.integers(outputs.length);
  const signatures = work.tables[0].clear();
  for (let state = 0; state < classes.length; state++) {
    classes[state] = signatures.intern(outputs[state], 0);
  }
  const images = work.integers(draft.moves.size);
  const moves = work.integers(transitions.length);
  // Classes are numbered by their first states, so a round that splits none changes no number.
  for (let count = signatures.size, previous = 0, round = 1; count !== previous; round++) {
    meter.tick(images.length + moves.length);
    relabel(draft.moves, classes, store, images);
    for (let slot = 0; slot < moves.length; slot++) {
      const diagram = transitions[slot];
      moves[slot] = diagram < 0 ? ~classes[~diagram] : images[diagram];
    }
    previous = count;
    if (count === classes.length) break;
    signatures.clear(classes.length);
    if (arity === 2) count = splitBySiblings(moves, classes, signatures);
    else if (round === MOST_FULL_ROUNDS) count = refineIncrementally(draft, classes, work);
    else {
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
  const verdicts = work.integers(firsts.length);
  for (let state = 0; state < firsts.length; state++) {
    const output = outputs[firsts[state]];
    verdicts[state] = output < 0 ? output : copy(output);
  }
  let table = moves;
  if (firsts.length < classes.length) {
    table = work.integers(firsts.length ** arity);
    table.set(
      tabulate(arity, firsts, (left, right) => moves[slotOf(arity, firsts[left], firsts[right])]),
    );
  }
  const nodes = work.integers(3 * store.size);
  nodes.set(store.nodes.subarray(0, nodes.length));
  return {
    nodes,
    transitions: table,
    outputs: verdicts,
    sinks: [sinkOf(table, verdicts, arity, NO), sinkOf(table, verdicts, arity, YES)],
  };
}
