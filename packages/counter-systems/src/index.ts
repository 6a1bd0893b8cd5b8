export type { Evidence } from "./model/evidence.js";
export type { Claim, Condition, Net } from "./model/net.js";
export { decide, whyOpen } from "./procedures/decide.js";
