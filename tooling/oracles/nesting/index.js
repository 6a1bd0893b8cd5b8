export * from "./arbitraries.js";
export * from "./expressions.js";
export * from "./meaning.js";
