export {
  added,
  type Affine,
  constantOf,
  copiedBy,
  difference,
  formatAffine,
  isOrder,
  scaled,
  variableOf,
} from "./affine.js";
export {
  type AccumulatorAutomaton,
  type Condition,
  type Configuration,
  copyingStep,
  type Location,
  outputOf,
  passes,
  startsOf,
  type Test,
  type Transition,
  type Variable,
} from "./automaton.js";
export { Cells, type Goal, refutes } from "./cells.js";
export {
  type Claim,
  evaluation,
  type Evidence,
  goalsOf,
  runMeets,
  type Span,
  wordsRefute,
} from "./claims.js";
export { Hull } from "./hull.js";
export { configurationsIn, lawsOf } from "./laws.js";
export { formatOutput, outputsOn, replay, type Run, wordAlong } from "./runs.js";
export { automatonOfCircuit, type Gate, type Wire } from "./circuits.js";
