export { type Cone, type ConeSolver, dot, type Row } from "./cone.js";
export { type ConeOptions, openCone } from "./open.js";
