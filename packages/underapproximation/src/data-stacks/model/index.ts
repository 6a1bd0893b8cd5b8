export {
  type Cell,
  type Claim,
  type Evidence,
  faultIn,
  type StackAction,
  type StackAtom,
  type StackAutomaton,
  type StackCondition,
  verdictOf,
} from "./automaton.js";
export { outlineOf } from "./outline.js";
export { isWitness, type Moment, replay } from "./replay.js";
