export { dualOf, isCounting, type Quota, quotaOf } from "./ltl/counting.js";
export { evaluate, type EvaluationOptions } from "./ltl/evaluate.js";
export {
  type Argument,
  type Comparator,
  type CountedUntil,
  type EventAtom,
  type EventType,
  type Formula,
  isNested,
  looksAhead,
  type Modality,
  type NestedOperator,
  orderedQuantifiers,
  partsOf,
  PATH_KINDS,
  type PastRatio,
  type Property,
  type Rule,
  subformulas,
  type Term,
  type TimeBound,
  type Way,
} from "./ltl/formula.js";
export {
  type Definition,
  type Dialect,
  instantiate,
  readFormula,
  type Template,
  type Vocabulary,
} from "./ltl/grammar.js";
export { parseFormula, parseWatches } from "./ltl/parse.js";
export { formatFormula } from "./ltl/print.js";
export { parseQtl } from "./qtl/translate.js";
