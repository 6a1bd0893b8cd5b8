export * from "./arbitraries.js";
export * from "./automata.js";
export * from "./gainy.js";
export * from "./languages.js";
export * from "./pdl.js";
