export { type Path, type Pdl, type PdlAtom, pdlParts } from "./formula.js";
export { type PdlTemplate, type PdlVocabulary, readPath, readPdl } from "./grammar.js";
export { parsePdl } from "./parse.js";
export { formatPath, formatPdl } from "./print.js";
