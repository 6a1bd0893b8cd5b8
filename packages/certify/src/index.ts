export type { Certification } from "./certification.js";
export { certifyRegisterClaim } from "./registers/claim.js";
export { certifyChannelClaim } from "./channels/claim.js";
