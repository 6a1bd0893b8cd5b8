export { diagnose, type Fault } from "./diagnose.js";
export { formatMyr } from "./format.js";
export { type Highlight, highlight } from "./highlight.js";
export type { Stretch } from "./lexemes.js";
export { type Completion, type Definition, type Hover, Outline } from "./outline.js";
export { recogniseFormat } from "./recognise.js";
