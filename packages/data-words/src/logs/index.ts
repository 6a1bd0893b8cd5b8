export { readTrace, type TraceOptions } from "./calls.js";
export { compareNumerals, detach, isNumeral, newSpelling, numberIn, textOf } from "./numerals.js";
export { type LogHandlers, LogReader } from "./reader.js";
export type { LogOptions, LogRecord } from "./record.js";
export { formatSeconds, parseTime, TICKS_PER_SECOND, type TimeUnit } from "./time.js";
