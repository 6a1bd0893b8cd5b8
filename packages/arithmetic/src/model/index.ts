export { countingCasesOf, isWithoutValues } from "./cases.js";
export type { Ceilings, FrequencyEvidence, Schedule } from "./evidence.js";
export { judge, lengthOf, refuseRatiosOfThePast, scheduleOf, spellOut } from "./membership.js";
export { withoutCounting } from "./plain.js";
export { markedForms } from "./tallies.js";
export { type WeightedGraph, weightedGraphOf } from "./weighted.js";
