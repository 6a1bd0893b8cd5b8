export { readDeq } from "./deq.js";
export { writeDot } from "./dot.js";
export { describeTransition, StepPrinter, writeMyr } from "./myr.js";
export { type RalibOptions, readRalib } from "./ralib/read.js";
export { writeRalib } from "./ralib/write.js";
