export * from "./automata.js";
export * from "./formulas.js";
