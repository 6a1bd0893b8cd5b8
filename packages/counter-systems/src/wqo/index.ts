export { Antichain, type UpwardSet } from "./antichain.js";
export { dickson, finite, higman, multisets, naturals, type Order, product } from "./orders.js";
export {
  type CoverabilityProblem,
  type DownwardProblem,
  saturate,
  type Saturated,
  type Saturation,
  searchBackward,
  searchForward,
  type Steps,
} from "./saturation.js";
