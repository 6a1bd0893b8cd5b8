export * from "./arbitraries.js";
export * from "./meaning.js";
