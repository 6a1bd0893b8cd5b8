export {
  type AlternatingAutomaton,
  mergeEvents,
  outlineOf,
  type Target,
  type Thread,
  thread,
  type Transition,
} from "./automaton.js";
export { Basis } from "./basis.js";
export { type Case, casesOf, readingCase } from "./cases.js";
export {
  type Behaviour,
  behavioursOf,
  type Claim,
  type EmptinessClaim,
  type Language,
} from "./claims.js";
export { splitOf } from "./copies.js";
export { unsafeLocation } from "./cycles.js";
export type { Antichain, Congruence, Course, Evidence, Reading, TokenProof } from "./evidence.js";
export { Follower } from "./followers.js";
export { type Branching, fromRegisterAutomaton } from "./from-registers.js";
export type { Amounts, GainyAutomaton, GainyStep, GainyTest } from "./gainy.js";
export { eventsOf, hasLabel } from "./letters.js";
export { configurationsIn } from "./listing.js";
export { unsafeOperator } from "./normal-form.js";
export { speaksOfWords } from "./pdl-meaning.js";
export { accepts, isInLanguage } from "./readings.js";
export { ControlGraph } from "./simulation.js";
export { type Configuration, Space } from "./space.js";
export { ThreadSystem } from "./system.js";
export { type Ending, neverEnds, type TokenNet, tokenNetOf } from "./tokens.js";
export { twoWayPath } from "./walks.js";
