export { formatDocument, locate, readDocument } from "./documents.js";
export {
  admits,
  type AttributeRule,
  type Content,
  contentAutomaton,
  type ContentState,
  type Dtd,
  type ElementRule,
  type Violation,
  violationOf,
  withDefaults,
} from "./dtd.js";
export { matchesXPath, type SelectedNode, selectXPath } from "./evaluate.js";
export { parseXPath } from "./parse-query.js";
export {
  type Axis,
  axisName,
  backwardPart,
  type Comparison,
  INVERSE_AXES,
  isOwnAttribute,
  isSelection,
  type LocationPath,
  type Occurrence,
  occurrencesIn,
  type Operand,
  pathsOf,
  type Query,
  type Selection,
  type Step,
  unsafePart,
} from "./query.js";
export { looksLikeDtd, readDtd } from "./read-dtd.js";
