export { Diagrams, LEAF, NO, YES } from "./diagrams.js";
export { PairTable } from "./pair-table.js";
