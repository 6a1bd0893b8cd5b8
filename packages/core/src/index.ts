export { asExhaustion, type Budget, BudgetExhausted, countMemory, Meter } from "./budget.js";
export { choices, getOrCreate, grown, Interner, range, uniqueNamer } from "./collections.js";
export {
  and,
  atomsOf,
  type Clause,
  clausesOf,
  type Combination,
  constantTruth,
  evaluateCombination,
  FALSE,
  mapAtoms,
  not,
  or,
  TRUE,
} from "./combination.js";
export {
  type CycleEdge,
  type CycleGraph,
  type CycleResult,
  findAcceptingCycle,
  searchAcceptingCycle,
} from "./cycles.js";
export { decodeSource } from "./decode.js";
export {
  type Diagnostic,
  didYouMean,
  formatDiagnostic,
  InputError,
  printable,
  type Source,
  type Span,
  unknownName,
} from "./diagnostics.js";
export { dotGraph, dotLabel } from "./dot.js";
export { components, componentsOf, reachableFrom } from "./graphs.js";
export { abs, bitsOf, gcd, lcm } from "./integers.js";
export { MAX_NESTING, parseJson, refuseLongNumber, tooDeep } from "./limits.js";
export { Lookahead } from "./lookahead.js";
export { PriorityQueue } from "./queue.js";
export { finish, Race, type Strategy } from "./race.js";
export { Ration } from "./ration.js";
export { Rational } from "./rational.js";
export {
  evaluateInteger,
  type FiniteVariable,
  type IntegerExpression,
  type IntegerOperator,
  modulo,
  updateVariables,
  type VariableUpdate,
} from "./variables.js";
export { type Exhaustion, negateVerdict, type Outcome, tallyOf, type Verdict } from "./verdict.js";
