export { describeCondition, describeSum } from "./describe.js";
export { writeDot } from "./dot.js";
export { readLola, writeLola } from "./lola.js";
export { readSpec, type Spec } from "./spec-read.js";
export { writeSpec } from "./spec-write.js";
