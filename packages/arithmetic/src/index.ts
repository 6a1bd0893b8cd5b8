export { decideFrequency, type FrequencyOptions } from "./frequency/decide.js";
export type { FrequencyEvidence, Schedule } from "./model/evidence.js";
export { spellOut } from "./model/membership.js";
