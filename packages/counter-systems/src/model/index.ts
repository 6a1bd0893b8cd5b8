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
export type {
  Certificate,
  Counts,
  CoverabilitySet,
  Evidence,
  Plausibility,
  Run,
  Step,
  Witness,
} from "./evidence.js";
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
  satisfies,
  timesOf,
  valueOf,
} from "./semantics.js";
export { refutes } from "./witness.js";
