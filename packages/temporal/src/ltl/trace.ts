import { range } from "@myriad/core";
import type { SatSolver, SolveOptions } from "@myriad/solvers/sat";
import type { BurdenSystem } from "../model/burdens.js";

/** For each position, the atoms that are true there. */
export interface Trace {
  readonly kind: "trace";
  readonly letters: readonly (readonly number[])[];
  /** Where the loop of an infinite word starts. */
  readonly loop?: number;
}

const CONFLICTS_IN_A_TURN = 500;

/** A call of the solver that lets rival strategies take their turns. */
export function* solving(
  solver: SatSolver,
  assumptions: readonly number[],
  options: SolveOptions = {},
): Generator<void, boolean> {
  for (let { wishes } = options; ; wishes = undefined) {
    yield;
    const answer = solver.solve(assumptions, {
      ...options,
      wishes,
      conflicts: CONFLICTS_IN_A_TURN,
    });
    if (answer !== undefined) return answer;
  }
}

/** The true atoms in the solver's model, of the copy of the system that `shift` leads to. */
export function letterIn(solver: SatSolver, { size, atoms }: BurdenSystem, shift = 0): number[] {
  return range(atoms).filter((atom) => solver.isTrue(shift + 2 * size + 1 + atom));
}
