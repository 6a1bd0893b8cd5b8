export {
  type Answer,
  decideNested,
  type DecideOptions,
  determinize,
  type Finding,
  forestAlgebra,
  LONGEST_WITNESS,
  type Sought,
} from "./decide.js";
export type { ForestAlgebra } from "./forests/algebra.js";
export { translationOf } from "./translator.js";
