export {
  type Atom,
  casesOf,
  type Channel,
  type Claim,
  type EmptyClaim,
  type Evidence,
  isAboutInfiniteRuns,
  type Medium,
  type MessageSystem,
  type Method,
  methodFor,
  type Proof,
  type Step,
  type Witness,
} from "./claims.js";
export { type CutAtom, type CutFormula, hasManyCuts } from "./cuts.js";
export { Product } from "./product.js";
export { chartOf, type Move, Runs } from "./runs.js";
export { refutes } from "./witness.js";
