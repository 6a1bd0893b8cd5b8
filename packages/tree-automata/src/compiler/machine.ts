import type { Diagrams } from "@myriad/solvers/diagrams";
import type { Machine } from "../model/plan.js";

/** An automaton as a construction leaves it, before minimisation. */
export interface Draft {
  /** Holds the transitions and nothing else. */
  readonly moves: Diagrams;
  readonly transitions: readonly number[];
  readonly truths: Diagrams;
  readonly outputs: readonly number[];
}

export interface Minimal extends Machine {
  readonly nodes: Int32Array;
  readonly transitions: Int32Array;
  readonly outputs: Int32Array;
  /** The states that reject and that accept whatever follows, or -1. */
  readonly sinks: readonly [rejecting: number, accepting: number];
}

/** A machine as an operand. */
export interface Use {
  readonly machine: Minimal;
  readonly negated: boolean;
  readonly variables: readonly number[];
}

/** The transitions of all states in the order of `slotOf`, while `move` may add further states. */
export function tabulate(
  arity: number,
  states: { readonly length: number },
  move: (left: number, right: number) => number,
): number[] {
  const transitions: number[] = [];
  for (let state = 0; state < states.length; state++) {
    if (arity === 1) transitions.push(move(state, 0));
    else {
      for (let right = 0; right <= state; right++) transitions.push(move(state, right));
      for (let left = 0; left < state; left++) transitions.push(move(left, state));
    }
  }
  return transitions;
}

/** A function from the states of an operand to their outputs in another store. */
export function outputsOf(
  { machine, negated, variables }: Use,
  truths: Diagrams,
): (state: number) => number {
  const copy = truths.folder<number>(
    (value) => ~(value ^ Number(negated)),
    (variable, low, high) =>
      variables[variable] < 0 ? truths.or(low, high) : truths.node(variables[variable], low, high),
    machine.nodes,
  );
  const { outputs } = machine;
  const flip = Number(negated);
  return (state) => (outputs[state] < 0 ? outputs[state] ^ flip : copy(outputs[state]));
}
