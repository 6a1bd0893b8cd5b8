export * from "./arbitraries.js";
export * from "./bounds.js";
export * from "./data.js";
export * from "./logic.js";
export * from "./runs.js";
