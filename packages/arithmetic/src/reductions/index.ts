export { toFrequencyLtl } from "./counted-until.js";
export type { MinskyMachine, MinskyStep, Reduction } from "./machines.js";
export { toMajorityMso } from "./majority.js";
export { toHalfLtl, toMostFrequentLtl } from "./shadows.js";
