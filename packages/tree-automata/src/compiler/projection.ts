import type { Meter } from "@myriad/core";
import { type Diagrams, LEAF, NO, PairTable } from "@myriad/solvers/diagrams";
import { slotOf, type Structures } from "../model/plan.js";
import { type Draft, outputsOf, tabulate, type Use } from "./machine.js";
import type { Workspace } from "./workspace.js";

/** Numbers sets of states. Set 0 is empty. */
class Subsets {
  readonly members: (readonly number[])[] = [[]];

  /** A rejecting sink adds nothing to a set, and an accepting one makes the rest irrelevant. */
  constructor(
    private readonly rejecting: number,
    private readonly accepting: number,
    /** For each hash, the sets that have it, numbered from 0. */
    private readonly table: PairTable,
  ) {}

  of(state: number): number {
    return state === this.rejecting ? 0 : this.intern([state]);
  }

  union(first: number, second: number): number {
    const a = this.members[first];
    const b = this.members[second];
    if (a[0] === this.accepting) return first;
    if (b[0] === this.accepting) return second;
    const merged: number[] = [];
    let i = 0;
    let j = 0;
    while (i < a.length && j < b.length) {
      if (a[i] === b[j]) j++;
      else merged.push(a[i] < b[j] ? a[i++] : b[j++]);
    }
    while (i < a.length) merged.push(a[i++]);
    while (j < b.length) merged.push(b[j++]);
    if (merged.length === a.length) return first;
    return merged.length === b.length ? second : this.intern(merged);
  }

  private intern(states: readonly number[]): number {
    let hash = 0;
    for (let at = 0; at < states.length; at++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ (states[at] + 1), 0x2c1b3c6d);
    }
    for (let rank = 0; ; rank++) {
      const set = this.table.get(hash, rank);
      if (set === PairTable.ABSENT)
        return this.table.add(hash, rank, this.members.push(states) - 1);
      const known = this.members[set];
      if (known.length === states.length && known.every((state, at) => state === states[at])) {
        return set;
      }
    }
  }
}

/** The states after a position at which at most the bound variable is true. */
function blankTargets({ machine: { nodes }, variables }: Use, diagram: number): number[] {
  const follow = (node: number, bit: number): number => {
    while (node >= 0) node = nodes[3 * node + 1 + (variables[nodes[3 * node]] < 0 ? bit : 0)];
    return ~node;
  };
  return [follow(diagram, 0), follow(diagram, 1)];
}

/** The states of the trees on which only the bound variable is anywhere true. */
function blankTreeStates(body: Use, meter: Meter): number[] {
  const states = [0];
  const seen = new Set(states);
  tabulate(2, states, (left, right) => {
    meter.tick();
    const diagram = body.machine.transitions[slotOf(2, states[left], states[right])];
    for (const target of blankTargets(body, diagram)) {
      if (seen.size < seen.add(target).size) states.push(target);
    }
    return 0;
  });
  return states;
}

/** Lets each state of a word also accept what it would after further blank positions. */
function lookAhead(body: Use, outputs: number[], truths: Diagrams): void {
  const sources = outputs.map((): number[] => []);
  body.machine.transitions.forEach((diagram, state) => {
    for (const target of blankTargets(body, diagram)) sources[target].push(state);
  });
  const changed = outputs.map((_, state) => state);
  for (let target; (target = changed.pop()) !== undefined;) {
    for (const state of sources[target]) {
      const widened = truths.or(outputs[state], outputs[target]);
      if (widened !== outputs[state]) changed.push(state);
      outputs[state] = widened;
    }
  }
}

/** Forgets one variable, and determinises by the subset construction. */
export function projectionDraft(body: Use, { arity, padded }: Structures, work: Workspace): Draft {
  const { meter, tables } = work;
  const { machine, variables, negated } = body;
  const { nodes } = machine;
  const subsets = new Subsets(
    machine.sinks[Number(negated)],
    machine.sinks[Number(!negated)],
    tables[0].clear(),
  );
  // The leaves of these diagrams are sets.
  const expected = nodes.length / 3;
  const choices = work.scratch.clear(expected);
  const unions = tables[1].clear(expected);

  const unite = (a: number, b: number): number => {
    if (a === b || b === NO) return a;
    if (a === NO) return b;
    if (a > b) return unite(b, a);
    const known = unions.get(a, b);
    if (known !== PairTable.ABSENT) return known;
    meter.tick();
    if (b < 0) return unions.add(a, b, ~subsets.union(~a, ~b));
    const own = choices.nodes;
    const topA = a < 0 ? LEAF : own[3 * a];
    const topB = own[3 * b];
    const low = unite(topA <= topB ? own[3 * a + 1] : a, topB <= topA ? own[3 * b + 1] : b);
    const high = unite(topA <= topB ? own[3 * a + 2] : a, topB <= topA ? own[3 * b + 2] : b);
    return unions.add(a, b, choices.node(topA < topB ? topA : topB, low, high));
  };
  const singletons = work.integers(machine.outputs.length);
  for (let state = 0; state < singletons.length; state++) singletons[state] = ~subsets.of(state);
  const forgotten = work.integers(expected).fill(LEAF);
  const forget = (node: number): number => {
    if (node < 0) return singletons[~node];
    if (forgotten[node] !== LEAF) return forgotten[node];
    const variable = variables[nodes[3 * node]];
    const low = forget(nodes[3 * node + 1]);
    const high = forget(nodes[3 * node + 2]);
    return (forgotten[node] = variable < 0 ? unite(low, high) : choices.node(variable, low, high));
  };

  const initial = padded && arity === 2 ? blankTreeStates(body, meter) : [0];
  const sets = [~initial.reduce((set, state) => unite(set, singletons[state]), NO)];
  const moves = work.moves.clear(expected);
  const numbered = tables[2].clear(expected);
  numbered.add(~sets[0], 0, ~0);
  const number = (choice: number): number => {
    const known = numbered.get(choice, 0);
    if (known !== PairTable.ABSENT) return known;
    if (choice < 0) return numbered.add(choice, 0, ~(sets.push(~choice) - 1));
    const own = choices.nodes;
    const low = number(own[3 * choice + 1]);
    return numbered.add(choice, 0, moves.node(own[3 * choice], low, number(own[3 * choice + 2])));
  };
  const rows = tables[3].clear();
  const row = (state: number, right: number): number => {
    if (arity === 1) return forget(machine.transitions[state]);
    let choice = rows.get(state, right);
    if (choice !== PairTable.ABSENT) return choice;
    choice = NO;
    for (const other of subsets.members[sets[right]]) {
      choice = unite(choice, forget(machine.transitions[slotOf(2, state, other)]));
    }
    return rows.add(state, right, choice);
  };
  const transitions = tabulate(arity, sets, (left, right) => {
    const members = subsets.members[sets[left]];
    meter.tick(1 + members.length);
    let choice = NO;
    for (let at = 0; at < members.length; at++) choice = unite(choice, row(members[at], right));
    return number(choice);
  });

  const truths = work.truths.clear();
  const outputOf = outputsOf(body, truths);
  const verdicts = Array.from(machine.outputs, (_, state) => outputOf(state));
  if (padded && arity === 1) lookAhead(body, verdicts, truths);
  const outputs = sets.map((set) =>
    subsets.members[set].reduce((any, state) => truths.or(any, verdicts[state]), NO),
  );
  return { moves, transitions, truths, outputs };
}
