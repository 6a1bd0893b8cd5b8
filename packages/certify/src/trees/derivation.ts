import { type Meter, range } from "@myriad/core";
import {
  type Machine,
  type Nodes,
  type Operand,
  type Plan,
  slotOf,
  type Step,
} from "@myriad/tree-automata/model";
import { ensure, isIndex } from "../certification.js";

/** Diagrams in one list of nodes, and what their variables are called. -1 may be either value. */
interface View {
  readonly nodes: Nodes;
  readonly variables?: readonly number[];
}

/** Returns a function that visits the leaves that rows of diagrams reach on each assignment. */
function walker(
  views: readonly View[],
  meter: Meter,
  visit: (leaves: number[][]) => void,
): (rows: number[][]) => void {
  const seen = new Set<string>();
  const nameOf = ({ nodes, variables }: View, node: number): number =>
    node < 0 ? Infinity : (variables?.[nodes[3 * node]] ?? nodes[3 * node]);
  const expand = (view: View, node: number): number[] =>
    nameOf(view, node) < 0 ? [1, 2].map((side) => view.nodes[3 * node + side]) : [node];
  const walk = (given: number[][]): void => {
    const rows = given.map((row, at) => {
      if (!views[at].variables?.includes(-1)) return row;
      return [...new Set(row.flatMap((node) => expand(views[at], node)))].sort((a, b) => a - b);
    });
    if (seen.size === seen.add(rows.join(";")).size) return;
    let top = Infinity;
    rows.forEach((row, at) => {
      meter.tick(1 + row.length);
      for (const node of row) top = Math.min(top, nameOf(views[at], node));
    });
    if (top === Infinity) return visit(rows.map((row) => row.map((leaf) => ~leaf)));
    for (const side of [1, 2]) {
      walk(
        rows.map((row, at) =>
          row.map((node) =>
            nameOf(views[at], node) === top ? views[at].nodes[3 * node + side] : node,
          ),
        ),
      );
    }
  };
  return walk;
}

/** Visits each state of a word automaton, or each pair of a tree automaton, while the list grows. */
function eachSlot<State>(
  arity: number,
  states: readonly State[],
  visit: (left: State, right: State) => void,
): void {
  for (let at = 0; at < states.length; at++) {
    visit(states[at], states[arity === 1 ? 0 : at]);
    for (let other = 0; arity === 2 && other < at; other++) {
      visit(states[at], states[other]);
      visit(states[other], states[at]);
    }
  }
}

function checkShape({ nodes, transitions, outputs }: Machine, arity: number, meter: Meter): void {
  const fits = (diagram: number, limit: number): boolean =>
    diagram < 0 ? Number.isInteger(diagram) : isIndex(diagram, limit);
  const size = nodes.length / 3;
  meter.tick(size);
  for (let node = 0; node < size; node++) {
    const isChild = (child: number): boolean =>
      fits(child, node) && (child < 0 || nodes[3 * child] > nodes[3 * node]);
    const isOrdered = isChild(nodes[3 * node + 1]) && isChild(nodes[3 * node + 2]);
    ensure(isIndex(nodes[3 * node], Infinity) && isOrdered, "a diagram is not ordered");
  }
  ensure(
    transitions.length === outputs.length ** arity && outputs.length > 0,
    "an automaton is incomplete",
  );
  for (const roots of [transitions, outputs]) {
    ensure(
      Array.from(roots).every((root) => fits(root, size)),
      "a diagram is missing",
    );
  }
}

/** The textbook automaton for a step. A state of it has one row of numbers for each view. */
interface Reference {
  readonly views: readonly View[];
  readonly start: number[][];
  /** The diagrams that decide a move. */
  moves(left: number[][], right: number[][]): number[][];
  readonly outputViews: readonly View[];
  outputs(state: number[][]): number[][];
  accepts(leaves: number[][]): boolean;
}

/** The states that follow when no variable but the bound one is true. */
function blankTargets(machine: Machine, operand: Operand, slot: number): number[] {
  return [0, 1].map((bit) => {
    let node = machine.transitions[slot];
    while (node >= 0) {
      const isBound = operand.variables[machine.nodes[3 * node]] < 0;
      node = machine.nodes[3 * node + 1 + (isBound ? bit : 0)];
    }
    return ~node;
  });
}

function compound(
  step: Extract<Step, { operands: unknown }>,
  plan: Plan,
  machines: readonly Machine[],
  meter: Meter,
): Reference {
  const { arity } = plan;
  const operands: readonly Operand[] = step.operands;
  const parts = operands.map((operand) => machines[operand.step]);
  const views = operands.map(({ variables }, at) => ({ nodes: parts[at].nodes, variables }));
  // A bound variable may be true beyond the end of a word, or below the leaves of a tree.
  const padded = (states: number[], direction: number): number[] => {
    if (step.kind !== "exists" || !plan.padded || arity !== direction) return states;
    const [all, seen] = [[...states], new Set(states)];
    eachSlot(arity, all, (left, right) => {
      meter.tick();
      for (const target of blankTargets(parts[0], operands[0], slotOf(arity, left, right))) {
        if (seen.size < seen.add(target).size) all.push(target);
      }
    });
    return all;
  };
  return {
    views,
    outputViews: views,
    start: parts.map(() => padded([0], 2)),
    moves: (left, right) =>
      parts.map(({ transitions }, at) =>
        left[at].flatMap((p) =>
          (arity === 1 ? [0] : right[at]).map((q) => transitions[slotOf(arity, p, q)]),
        ),
      ),
    outputs: (state) =>
      parts.map(({ outputs }, at) => padded(state[at], 1).map((one) => outputs[one])),
    accepts(leaves) {
      const truths = leaves.map((row, at) =>
        row.some((leaf) => (leaf === 1) !== operands[at].negated),
      );
      return step.kind === "iff" ? truths[0] === truths[1] : truths.every(Boolean);
    },
  };
}

/** Explores a machine beside a reference, and compares their verdicts. */
function checkCompound(machine: Machine, reference: Reference, arity: number, meter: Meter): void {
  const states: number[][][] = [];
  const seen = new Set<string>();
  const compare = walker([machine, ...reference.outputViews], meter, ([[claimed], ...leaves]) =>
    ensure((claimed === 1) === reference.accepts(leaves), "an automaton gives a wrong verdict"),
  );
  const reach = (state: number[][]): void => {
    if (seen.size === seen.add(state.join(";")).size) return;
    ensure(isIndex(state[0][0], machine.outputs.length), "a transition leads to no state");
    compare([[machine.outputs[state[0][0]]], ...reference.outputs(state.slice(1))]);
    states.push(state);
  };
  const move = walker([machine, ...reference.views], meter, reach);
  reach([[0], ...reference.start]);
  eachSlot(arity, states, ([[p], ...left], [[q], ...right]) =>
    move([[machine.transitions[slotOf(arity, p, q)]], ...reference.moves(left, right)]),
  );
}

function checkAtom(
  machine: Machine,
  step: Step & { kind: "atom" },
  arity: number,
  meter: Meter,
): void {
  const { relation } = step;
  const states: [number, typeof relation.start][] = [];
  const seen = new Set<string>();
  const reach = (claimed: number, state: typeof relation.start): void => {
    if (seen.size === seen.add(`${claimed} ${state}`).size) return;
    ensure(
      machine.outputs[claimed] === ~Number(relation.accepts(state)),
      "an atom gives a wrong verdict",
    );
    states.push([claimed, state]);
  };
  reach(0, relation.start);
  eachSlot(arity, states, ([p, left], [q, right]) =>
    walker([machine, { nodes: step.nodes }], meter, ([[claimed], bits]) =>
      reach(
        claimed,
        relation.step((input) => bits[input] === 1, left, right),
      ),
    )([[machine.transitions[slotOf(arity, p, q)]], [...step.inputs]]),
  );
}

function variableCount(step: Step): number {
  const tested =
    "operands" in step
      ? step.operands.flatMap(({ variables }) => variables)
      : range(step.nodes.length / 3).map((node) => step.nodes[3 * node]);
  return tested.reduce((count, variable) => Math.max(count, variable + 1), 0);
}

/** Confirms, from the atoms up, that each machine accepts exactly the models of its step. */
export function checkDerivation(plan: Plan, machines: readonly Machine[], meter: Meter): void {
  const { arity } = plan;
  plan.steps.forEach((step, index) => {
    const machine = machines[index];
    checkShape(machine, arity, meter);
    const count = variableCount(step);
    for (let at = 0; at < machine.nodes.length; at += 3) {
      ensure(machine.nodes[at] < count, "an automaton reads a variable that its formula lacks");
    }
    if (step.kind === "atom") return checkAtom(machine, step, arity, meter);
    const reference: Reference =
      step.kind === "truth"
        ? {
            views: [],
            start: [],
            moves: () => [],
            outputViews: [{ nodes: step.nodes }],
            outputs: () => [[step.root]],
            accepts: ([[leaf]]) => leaf === 1,
          }
        : compound(step, plan, machines, meter);
    checkCompound(machine, reference, arity, meter);
  });
}

/** The goal's machine, already confirmed, accepts nothing. */
export function checkUnsatisfiable(plan: Plan, machines: readonly Machine[], meter: Meter): void {
  const [{ step, negated }] = plan.goals;
  const machine = machines[step];
  const states = [0];
  const move = walker([machine], meter, ([[state]]) => state !== 0 && states.push(state));
  eachSlot(plan.arity, states, (left, right) =>
    move([[machine.transitions[slotOf(plan.arity, left, right)]]]),
  );
  ensure(
    states.every((state) => machine.outputs[state] === ~Number(negated)),
    "the formula has a model",
  );
}
