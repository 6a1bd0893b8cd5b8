export { type Check, Document } from "./document.js";
export type { OpenOptions, Settings } from "./loader.js";
export { certifyEvidence, type EvidenceFile, parseEvidence } from "./evidence.js";
export { explainCheck, type Explanation, routingTable } from "./explain.js";
export type { Procedure, Trace } from "./problem.js";
export { type Report, type Result, runCheck, type RunOptions } from "./run.js";
export * from "./areas/monitoring/public.js";
export { xpathChecks, type XPathQuestion } from "./areas/data-trees/questions.js";
