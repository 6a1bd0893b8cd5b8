export { standardTheory } from "../theories/standard.js";
export type { Literal, Solution, Test, Theory } from "../theories/theory.js";
export {
  buildAutomaton,
  buildFormula,
  plainLanguage,
  planEmptiness,
  type Reading,
} from "./constructions.js";
export { decideSymbolic } from "./decide.js";
