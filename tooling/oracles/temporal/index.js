export * from "./arbitraries.js";
export * from "./ctl.js";
export * from "./pushdown.js";
export * from "./words.js";
