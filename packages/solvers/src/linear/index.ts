export { solveInIntegers } from "./branch.js";
export { type Estimator, openEstimator } from "./estimate.js";
export { gcd, type Integer, quotient } from "./integers.js";
export { type Conflict, LinearProgram } from "./program.js";
