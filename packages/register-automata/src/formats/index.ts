export { readDeq } from "./deq.js";
export { writeDot } from "./dot.js";
export { writeMyr } from "./myr.js";
export { describeTransition, StepPrinter } from "./clauses.js";
export { type RalibOptions, readRalib } from "./ralib/read.js";
export { writeRalib } from "./ralib/write.js";
