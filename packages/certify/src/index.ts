export type { Certification } from "./certification.js";
export { certifyCounterClaim } from "./counters/claim.js";
export { certifyRegisterClaim } from "./registers/claim.js";
export { certifyChannelClaim } from "./channels/claim.js";
export { certifyTreeClaim } from "./trees/inclusion.js";
export { certifyMonaClaim } from "./trees/mona.js";
export { certifyTemporalClaim } from "./temporal/claim.js";
export { certifySymbolicClaim, type SymbolicMaterial } from "./trees/symbolic.js";
export { certifyConcurrentClaim } from "./concurrency/claim.js";
