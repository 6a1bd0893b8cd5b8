export type { Automaton, Ending, FinalCondition, ForAllValues, Transition } from "./automata.js";
export {
  type Acceptor,
  confirms,
  type Language,
  type Reading,
  type SemilinearClaim,
  type SemilinearEvidence,
  truthOf,
  type Universe,
} from "./claims.js";
export { type ClassedWord, classify } from "./formulas.js";
export {
  always,
  atLeast,
  type Condition,
  constant,
  equal,
  eventually,
  type Formula,
  type FormulaAtom,
  type Linear,
  minus,
  plus,
  type Quantity,
  quantitiesOf,
  remainder,
  termOf,
  type Test,
  times,
  variable,
} from "./terms.js";
