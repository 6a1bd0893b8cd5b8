export { combine } from "./combine.js";
export { toAutomaton, toContextCounter, toCounters } from "./counting.js";
export { toClassCounter, toClassMemory, toDataAutomaton } from "./memory.js";
export { toGrouped, toOrderedAutomaton, toSortedAutomaton } from "./ordered.js";
export { mayBranch } from "./unfolded.js";
