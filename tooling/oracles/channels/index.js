export * from "./arbitraries.js";
export * from "./semantics.js";
