import type { Area } from "../../area.js";
import { countingAutomata } from "./automaton.js";
import { automaton, CLOSURES } from "./constructions.js";
import { lengths, pose } from "./problems.js";
import { LENGTHS, ROUTES } from "./routes.js";

/** Comes before the areas that would take its counters and parameters for their own. */
export const classCounters: Area = {
  automata: [countingAutomata],
  overloads: { automaton, ...CLOSURES },
};

/** Comes after the automata without memory, which decide more about the models that they can read. */
export const semilinear: Area = {
  functions: { lengths },
  procedures: [...ROUTES, LENGTHS],
  readsIntegers: true,
  pose,
};
