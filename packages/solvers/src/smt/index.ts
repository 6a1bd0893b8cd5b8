export { type Graph, type ParikhImage, parikhImage } from "./parikh.js";
export {
  atLeast,
  equal,
  evaluatePresburger,
  exists,
  forall,
  multipleOf,
  type Presburger,
  sumOf,
  type Term,
} from "./presburger.js";
export { solvePresburger } from "./z3.js";
