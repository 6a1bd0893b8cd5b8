export {
  atLeast,
  compareSum,
  faultsStayApart,
  isPlain,
  type Limit,
  type Requirement,
  requirementsOf,
  ruleRequirements,
  weightRows,
} from "./conditions.js";
export { arcsAt, type Goal, NetEditor } from "./editor.js";
export type {
  Diagram,
  Finding,
  Lemma,
  Proof,
  Refutation,
  Simplification,
  Certificate,
  Counts,
  CoverabilitySet,
  Evidence,
  Plausibility,
  Run,
  Step,
  Witness,
} from "./evidence.js";
export { Gates, TRUTH } from "./gates.js";
export { alternativesOf, deadlock, enabling, entering, overflow, placesIn } from "./goals.js";
export {
  type Assignment,
  type Claim,
  type Condition,
  type Count,
  entriesOf,
  type Inequality,
  type Net,
  type Place,
  type Rule,
  ruleAt,
  rulesAndGains,
  toCount,
  type Vector,
  vectorOf,
} from "./net.js";
export {
  fire,
  initialMarking,
  type Marking,
  parseNatural,
  perform,
  replay,
  rulesIn,
  satisfies,
  timesOf,
  valueOf,
} from "./semantics.js";
export { spelledOut, startingAt } from "./spelled.js";
export { refutes } from "./witness.js";
export { asWorkflow } from "./workflow.js";
export {
  type Acceptor,
  finiteAcceptor,
  intersection,
  permutations,
  spell,
  union,
} from "./acceptors.js";
