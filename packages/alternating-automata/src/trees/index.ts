export type { TreeLanguage } from "./constructions/circuits.js";
export { encodeCounters } from "./constructions/from-counters.js";
export { isSafetyOnTrees } from "./constructions/safety.js";
export { toTreeAutomaton } from "./constructions/to-automaton.js";
export { toTreeCounters } from "./constructions/to-counters.js";
export { type Encoded, encodeDocuments, toTreeEquations } from "./constructions/to-equations.js";
export { decideOnTrees, type TreeOptions } from "./decide.js";
export type {
  Extent,
  Specimen,
  TreeBehaviour,
  TreeClaim,
  TreeEvidence,
  XmlBehaviour,
} from "./model/claims.js";
export type { GainyTreeAutomaton } from "./model/gainy.js";
