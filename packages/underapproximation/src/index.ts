export { synthesize, toMso, toPdl } from "./constructions.js";
export { type Answer, decide } from "./decide.js";
export { termAutomaton } from "./terms.js";
