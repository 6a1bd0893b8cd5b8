export type { Certification } from "./certification.js";
export { certifyCounterClaim } from "./counters/claim.js";
export { certifyRegisterClaim } from "./registers/claim.js";
