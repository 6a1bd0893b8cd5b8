export {
  createMonitor,
  Monitor,
  type MonitorOptions,
  needsTimes,
  type Snapshot,
  type Summary,
} from "./monitor.js";
export { formatViolation, type Observation, type Sighting, type Violation } from "./violation.js";
export type { Shard, Specification, WatchedAutomaton, WatchedLanguage } from "./watcher.js";
