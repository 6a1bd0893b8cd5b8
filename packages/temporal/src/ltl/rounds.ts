import { type Meter, range, type Strategy } from "@myriad/core";
import { SatSolver } from "@myriad/solvers/sat";
import type { BurdenSystem } from "../model/burdens.js";
import type { DeadCores } from "../model/evidence.js";
import { type Burdens, Frames, isSubset } from "./frames.js";
import type { Trace } from "./trace.js";

export interface Layers {
  readonly kind: "layers";
  readonly layers: readonly (readonly Burdens[])[];
}

/**
 * A depth-first search over the states at which all debts are paid. It ends in a state that asks
 * no more than an earlier one, or with the first state dead. After Xia, Cimatti, Griggio and Li,
 * Avoiding the Shoals: A New Approach to Liveness Checking, 2024.
 */
export function* searchRounds(system: BurdenSystem, meter: Meter): Strategy<Trace | Layers> {
  const frames = new Frames(system, meter);
  const debts = range(system.debts).map((at) => at + 1);
  const letters: (readonly number[])[] = [];
  const stack = [{ state: system.initial, position: 0 }];
  while (stack.length > 0) {
    const { state, position } = stack.at(-1)!;
    const path = yield* frames.payDebts(state);
    if (path === undefined) {
      stack.pop();
      continue;
    }
    letters.length = position;
    for (const { letter } of path) letters.push(letter);
    if (system.finite) return { kind: "trace", letters };
    const reached = path.at(-1)!.state;
    meter.tick(stack.length);
    const earlier = stack.findLast((entry) => isSubset(reached, entry.state));
    if (earlier !== undefined) return { kind: "trace", letters, loop: earlier.position };
    stack.push({ state: [...debts, ...reached], position: letters.length });
  }
  return { kind: "layers", layers: frames.layers };
}

/** Proves the layers once more, noting the clauses that let unit propagation follow the proof. */
export function proveLayers(system: BurdenSystem, { layers }: Layers, meter: Meter): DeadCores {
  const { size, debts, finite } = system;
  let lemmas: number[][] = [];
  const solver = new SatSolver(meter, (clause) => lemmas.push(clause));
  const absent = (core: Burdens): number[] => core.map((burden) => -(size + burden));
  solver.addVariables(system.variables);
  for (const clause of system.clauses) solver.addClause(clause);
  const prove = (cores: readonly Burdens[]): DeadCores["layers"][number] => {
    lemmas = [];
    const leaves = solver.addVariables();
    for (const core of cores) if (core[0] <= debts) solver.addClause([-leaves, ...absent(core)]);
    for (const core of cores)
      if (solver.solve([leaves, ...core])) throw new Error("a dead state has a way out");
    solver.addClause([-leaves]);
    for (const core of cores) solver.addClause(absent(core.filter((b) => finite || b > debts)));
    return { cores, lemmas };
  };
  return { kind: "dead-cores", layers: layers.map(prove) };
}
