export { Activations, type Situation } from "./activations.js";
export { type BurdenSystem, burdenSystemOf } from "./burdens.js";
export { Circuit } from "./circuit.js";
export {
  type Alphabet,
  type Behaviour,
  type EmptinessClaim,
  type Language,
  type Machine,
  positionsOf,
  type WordClaim,
} from "./claims.js";
export {
  type BasicFormula,
  ConfigurationGraph,
  type CtlClaim,
  type CtlFormula,
  type CtlOperator,
  isPathFormula,
  type Labelling,
  type PathFormula,
} from "./ctl.js";
export { type Derivation, eventsOf, type Summaries, unfoldDerivation } from "./derivation.js";
export { conjunctiveEquation, type Equations, flawOf, type MuFormula } from "./equations.js";
export type {
  DeadCores,
  LoopingRun,
  Rankings,
  Rounds,
  WordClaimEvidence,
  WordEvidence,
} from "./evidence.js";
export { type Counting, formulaAccepts } from "./meaning.js";
export { accepts, isInLanguage, readingsOf } from "./membership.js";
export { type Claim, type Evidence, type Method, methodFor } from "./methods.js";
export {
  asFormula,
  behavioursOf,
  casesOf,
  isOrdered,
  openPlan,
  pooledPlan,
  propositionalForm,
} from "./plans.js";
export { Product } from "./product.js";
export {
  type Cell,
  isPlainPushdown,
  type PushdownAutomaton,
  type PushdownClaim,
  type StackAction,
  type StackAtom,
  type StackCondition,
  type Valuation,
  withIdleStack,
} from "./pushdown.js";
export type { Ranking, Space } from "./space.js";
export { Tableau } from "./tableau.js";
export { equationsOf } from "./to-equations.js";
export { automatonOf } from "./unfolding.js";
