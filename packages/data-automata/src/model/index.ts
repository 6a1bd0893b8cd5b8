export { branchesOn, mayPump, nondeterministicForm } from "./acceptance.js";
export {
  atAnyOf,
  type Cell,
  type CellTest,
  type CellUpdate,
  type ClassAutomaton,
  type Condition,
  type CounterTest,
  type CounterUpdate,
  fromRegisterAutomaton,
  hasLevel,
  type LevelAtom,
  type Levels,
  type Pattern,
  type Step,
  summarize,
  type Target,
  type Test,
  type Transition,
} from "./automaton.js";
export type { Evidence, GraphProof, Hints, Run } from "./evidence.js";
export { ClassReader } from "./finite.js";
export { formOf } from "./forms.js";
export { bearable, maskOf, type Graph, hopefulEdges, isHopeful, netOf } from "./graph.js";
export {
  type Acceptor,
  acceptorsIn,
  automataIn,
  type Claim,
  type EmptinessClaim,
  type Form,
  isOrdered,
  type Language,
  type Letter,
  repeatsIn,
  requireWellFormed,
  seesRanks,
  wordsOf,
} from "./language.js";
export { accepts, type MembershipOptions } from "./membership.js";
export { type Relation, relationOf } from "./relations.js";
export { type Configuration, Runs, Unsettled } from "./runs.js";
export { reads } from "./steps.js";
export { star } from "./star.js";
