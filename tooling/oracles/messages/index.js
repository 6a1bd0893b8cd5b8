export * from "./arbitraries.js";
export * from "./charts.js";
