export { decide } from "./decide.js";
export { termAutomaton } from "./terms.js";
