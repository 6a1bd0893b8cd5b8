export type { Evidence } from "./model/evidence.js";
export type { Claim, Condition, Net } from "./model/net.js";
export { decide, whyOpen } from "./procedures/decide.js";
export type { Answer } from "./procedures/answer.js";
export {
  decideImplicit,
  type ImplicitNet,
  type ImplicitRun,
  type ImplicitStep,
} from "./procedures/implicit.js";
