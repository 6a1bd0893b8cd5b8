export { decide, type DecideOptions } from "./decide.js";
export type { AlternatingAutomaton } from "./model/automaton.js";
export type { Behaviour, Claim, Language } from "./model/claims.js";
export type { Evidence } from "./model/evidence.js";
export type { GainyAutomaton } from "./model/gainy.js";
