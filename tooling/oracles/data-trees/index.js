export * from "./automata.js";
export * from "./formulas.js";
export * from "./trees.js";
export * from "./two-variables.js";
export * from "./xml.js";
