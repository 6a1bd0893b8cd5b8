export {
  createMonitor,
  Monitor,
  type MonitorOptions,
  needsTimes,
  type Snapshot,
  type Summary,
} from "./monitor.js";
export { formatViolation, type Observation, type Sighting, type Violation } from "./violation.js";
export { cannotShard, isInShard } from "./shard.js";
export type {
  Shard,
  Specification,
  Surroundings,
  WatchedAutomaton,
  WatchedLanguage,
  Watcher,
} from "./watcher.js";
