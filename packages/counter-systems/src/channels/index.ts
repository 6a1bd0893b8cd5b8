export { decide, type DecideOptions, type Method, methodFor } from "./decide.js";
export { type DataLabels, writeDot } from "./dot.js";
export { isKmc, readKmc } from "./kmc.js";
export type { Bounds, ChannelSystem, Claim, Evidence } from "./model/index.js";
