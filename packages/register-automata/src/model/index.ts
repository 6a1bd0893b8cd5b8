export {
  arityOf,
  type Comparison,
  type Condition,
  type ConditionAtom,
  type EventType,
  type Guard,
  type GuardAtom,
  isGuess,
  isTerm,
  type RegisterAutomaton,
  signatureOf,
  type Step,
  summarize,
  type Term,
  termsOf,
  type Transition,
  type Update,
} from "./automaton.js";
export {
  alphabetOf,
  automataOf,
  type Claim,
  type CoverageClaim,
  type Language,
  type LanguageClaim,
  type MembershipClaim,
  refutingWords,
  type SafetyClaim,
  type Words,
  wordsOf,
} from "./claims.js";
export type {
  Bisimulation,
  BisimulationClass,
  BisimulationMember,
  Coverage,
  Cube,
  Evidence,
  Invariant,
  InvariantState,
  InvariantThread,
  Witness,
} from "./evidence.js";
export { type Label, type LabelledAutomaton, POSITIONS, spellOutLabels } from "./labels.js";
export type { Reading } from "./reading.js";
export {
  beforeStart,
  type Configuration,
  fire,
  type Firing,
  initialConfigurations,
  Replay,
  type Run,
  satisfies,
  wordOf,
} from "./semantics.js";
export { inputsAt, isOutputLocation, nondeterministicForm, replayWitness } from "./witness.js";
export {
  type Comparator,
  compare,
  literal,
  localGuard,
  next,
  parameter,
  register,
  testVariables,
} from "./guards.js";
