import type { Meter, Strategy } from "@myriad/core";
import { SatSolver } from "@myriad/solvers/sat";
import type { BurdenSystem } from "../model/burdens.js";
import { letterIn, solving, type Trace } from "./trace.js";

const MAX_VARIABLES = 500_000;
const GROWTH = 1.3;

/**
 * Looks for models of growing length (Biere, Cimatti, Clarke and Zhu, Symbolic Model Checking
 * without BDDs, 1999). A loop starts with all debts, and ends with none and no further burden.
 */
export function* unroll(system: BurdenSystem, meter: Meter): Strategy<Trace> {
  const { finite, size, debts, variables, clauses } = system;
  const solver = new SatSolver(meter);
  const snapshot = solver.addVariables(size) - 1;
  let state = solver.addVariables(size) - 1;
  for (const burden of system.initial) solver.addClause([state + burden]);
  const steps: { shift: number; state: number; startsLoop: number }[] = [];
  for (let length = 1; length * variables <= MAX_VARIABLES; length = Math.ceil(length * GROWTH)) {
    while (steps.length < length) {
      const shift = solver.addVariables(variables - size) - 1 - size;
      const placed = (literal: number): number =>
        literal + Math.sign(literal) * (Math.abs(literal) <= size ? state : shift);
      for (const clause of clauses) solver.addClause(clause.map(placed));
      const startsLoop = solver.addVariables();
      for (let burden = 1; burden <= size && !finite; burden++) {
        const unless = burden <= debts ? [] : [-(snapshot + burden)];
        solver.addClause([-startsLoop, state + burden, ...unless]);
      }
      steps.push({ shift, state, startsLoop });
      state = shift + size;
      yield;
    }
    const ends = solver.addVariables();
    for (let burden = 1; burden <= (finite ? debts : size); burden++)
      solver.addClause([-ends, -(state + burden), ...(burden <= debts ? [] : [snapshot + burden])]);
    solver.addClause([-ends, ...steps.map(({ startsLoop }) => startsLoop)]);
    if (yield* solving(solver, [ends])) {
      const letters = steps.map(({ shift }) => letterIn(solver, system, shift));
      if (!finite)
        return {
          kind: "trace",
          letters,
          loop: steps.findIndex((step) => solver.isTrue(step.startsLoop)),
        };
      const end = steps.findIndex((step) => !solver.isTrue(step.state + 1));
      return { kind: "trace", letters: end < 0 ? letters : letters.slice(0, end) };
    }
    solver.addClause([-ends]);
  }
  return undefined;
}
