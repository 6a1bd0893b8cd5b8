export { decide, type DecideOptions } from "./decide.js";
export type { Alphabet, Behaviour, Language } from "./model/claims.js";
export type { CtlFormula } from "./model/ctl.js";
export type { Equations } from "./model/equations.js";
export type { Claim, Evidence } from "./model/methods.js";
export type { PushdownAutomaton } from "./model/pushdown.js";
export { equationsOf } from "./model/to-equations.js";
export { automatonOf } from "./model/unfolding.js";
