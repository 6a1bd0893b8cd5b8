export { attributeOf, isXmlTree, type XmlTree } from "./documents.js";
export { type Direction, type Forest, formatForest, isForest, neighboursOf } from "./forests.js";
export { formatEvent, formatWord } from "./format.js";
export { formatName, hasLabel, letter, propositionsOf } from "./letters.js";
export {
  type Bracket,
  bracketsOf,
  isWellNested,
  type Matching,
  matchingOf,
  type Nesting,
  phasesOf,
  type Signature,
  takesPart,
  type Thread,
} from "./nested.js";
export {
  fillUnknowns,
  normalizeLasso,
  normalizeWord,
  type RenamingOptions,
} from "./normal-form.js";
export {
  compareValues,
  type DataValue,
  dataValue,
  distinctValues,
  type Domain,
  formatValue,
  isDataValue,
  sameValue,
  toRational,
  unusedValues,
  valuesBetween,
} from "./values.js";
export {
  type DataEvent,
  event,
  eventAt,
  isWord,
  type Lasso,
  lasso,
  sameWord,
  type Word,
} from "./words.js";
