export { SatSolver, type SolveOptions } from "./solver.js";
