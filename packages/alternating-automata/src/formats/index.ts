export { drawAlternating, writeAlternating } from "./alternating.js";
export { writeGainy } from "./gainy.js";
