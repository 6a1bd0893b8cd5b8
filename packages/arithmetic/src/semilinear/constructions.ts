export { intersection, union } from "./closure.js";
export { toAutomaton } from "./translation.js";
