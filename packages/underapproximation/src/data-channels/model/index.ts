export { covers } from "./covering.js";
export type { Evidence } from "./evidence.js";
export { reductionOf } from "./finite.js";
export { type Configuration, type Item, type Run, Runs, type Step } from "./runs.js";
export {
  type Atom,
  type ConfigurationSet,
  headOf,
  initialSets,
  isWellFormed,
  movesOfSet,
} from "./sets.js";
export {
  type Claim,
  type DataStep,
  type DataSystem,
  type Method,
  methodFor,
  type Target,
  type Test,
} from "./system.js";
export { type Value, Values } from "./values.js";
