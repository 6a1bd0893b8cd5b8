export type { Acceptor, Case, Position, Step, Translation } from "./acceptor.js";
export type { Condition, NestedAutomaton, StackUse, Transition } from "./automaton.js";
export {
  type AcceptsClaim,
  allAtoms,
  type Alphabet,
  type Atom,
  casesOf,
  type Claim,
  type ClassesClaim,
  type EmptyClaim,
  type Evidence,
  hasFormula,
  isInfinite,
  type Language,
  type Names,
  type Reading,
  type StacksProof,
  type SummaryProof,
} from "./claims.js";
export { faultIn, msoFault, strayTransition } from "./faults.js";
export { comparesValues } from "./letters.js";
export { combined, hasWord, isEvaluable, isInRange } from "./membership.js";
