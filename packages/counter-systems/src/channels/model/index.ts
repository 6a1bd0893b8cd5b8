export {
  type Claim,
  type CountClaim,
  countingBounds,
  type Language,
  type RunClaim,
  subjectOf,
  systemsOf,
  type TerminationClaim,
  type Words,
} from "./claims.js";
export type {
  Basis,
  Closure,
  Descent,
  Evidence,
  Flow,
  Observed,
  Ranking,
  Witness,
} from "./evidence.js";
export { Observer, type ViewOrigins } from "./observer.js";
export { meets, type Move, phaseAfter, Semantics } from "./semantics.js";
export {
  type Bounds,
  type Channel,
  type ChannelSystem,
  type Condition,
  type Configuration,
  configurationKey,
  type Contents,
  type Control,
  controlKey,
  isSubword,
  type Message,
  type Process,
  type Receive,
  type Run,
  type Send,
  type Step,
  type Transition,
} from "./system.js";
export { repeats, replays, verdictOf } from "./witness.js";
