export { complement, type ComplementOptions, intersection, union } from "./boolean.js";
export { fromLtl } from "./from-ltl.js";
export { fromPdl } from "./from-pdl.js";
export { fromTwoVariables } from "./from-two-variables.js";
export { toOneWay } from "./one-way.js";
export { perValue } from "./per-value.js";
export { toCounters } from "./to-counters.js";
