export { AutomatonBuilder } from "./builder.js";
export {
  exampleOf,
  type MonaClaim,
  type MonaEvidence,
  type MonaPlan,
  type MonaProgram,
  type MonaValue,
} from "./mona.js";
export {
  type Example,
  type Machine,
  type Nodes,
  type Operand,
  type Plan,
  satisfies,
  slotOf,
  type Step,
} from "./plan.js";
export {
  acceptsTree,
  type Antichain,
  inclusionsOf,
  type RankedSymbol,
  type Rule,
  rulesBySymbol,
  type SharedTree,
  symbolKey,
  type TreeAutomaton,
  type TreeClaim,
  type TreeEvidence,
  treeSize,
} from "./ranked.js";
export { isInDomain, type ValueDomain } from "./domain.js";
export {
  allAtoms,
  type Alphabet,
  contains,
  type Language,
  type LanguageAtom,
  needsAutomaton,
  renameTapes,
  type Specimen,
  type SymbolicClaim,
  type SymbolicEvidence,
  tapesOf,
} from "./language.js";
export {
  column,
  convolution,
  type Guard,
  type GuardAtom,
  type Holds,
  type Slot,
  type SymbolicAutomaton,
  valueIn,
} from "./symbolic.js";
