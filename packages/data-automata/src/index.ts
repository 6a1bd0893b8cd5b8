export { decide, type DecideOptions } from "./decide.js";
export type { ClassAutomaton } from "./model/automaton.js";
export type { Evidence } from "./model/evidence.js";
export { type Claim, type Language, type Letter, wordsOf } from "./model/language.js";
export { accepts } from "./model/membership.js";
export { graphsOf } from "./questions.js";
