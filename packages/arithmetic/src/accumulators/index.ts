export { automatonOfCircuit, type Gate, type Wire } from "./model/circuits.js";
export { type AccumulatorOptions, decideAccumulators } from "./decide.js";
export { added, type Affine, constantOf, difference, scaled, variableOf } from "./model/affine.js";
export type {
  AccumulatorAutomaton,
  Condition,
  Location,
  Test,
  Transition,
  Variable,
} from "./model/automaton.js";
export type { Claim, Evidence } from "./model/claims.js";
export { lawsOf } from "./model/laws.js";
