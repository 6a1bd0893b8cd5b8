export * from "./arbitraries.js";
export * from "./claims.js";
export * from "./semantics.js";
