export { type Behaviour, costsOfTerm, type Event, successors, type Term } from "./behaviour.js";
export { NO_STRETCH, tallyAfter } from "./bounds.js";
export {
  type Atom,
  casesOf,
  type Claim,
  type CountClaim,
  type EmptyClaim,
  givenIn,
  type GraphClaim,
  isInLanguage,
  isMember,
  type MeasureClaim,
  type NeverClaim,
} from "./claims.js";
export { allows, type Course, courseOf, isExit } from "./course.js";
export type {
  Evidence,
  Names,
  Pieces,
  Proof,
  Run,
  Stretch,
  Stretches,
  Witness,
} from "./evidence.js";
export { faultIn } from "./faults.js";
export { type Graph, graphSatisfies } from "./graphs.js";
export type { Action, Machine, Move } from "./machine.js";
export { runWith } from "./meaning.js";
export { architectureIn, type Method, methodFor, methodOfCase } from "./methods.js";
export type { Joining, TermAutomaton, TermState } from "./terms.js";
export { nestedMachine } from "./nested.js";
export { netOf } from "./net.js";
export { differenceOf, renumberedEvents, renumberedSystem } from "./renumber.js";
export { behaviourOf, firstMoves, machineOfCase, refutes, runLength } from "./replay.js";
export { CONTINUATION, machineOf } from "./semantics.js";
export { type Edge, RunSpace } from "./space.js";
export {
  type Architecture,
  architectureOf,
  type Bound,
  BOUNDS,
  effectiveBound,
  lineOf,
  type Structure,
  type System,
  type Target,
} from "./system.js";
