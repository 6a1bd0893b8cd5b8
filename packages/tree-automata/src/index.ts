export { decideTrees, smallestTree } from "./ranked/decide.js";
export { checkInclusion, type Inclusion, type InclusionOptions } from "./ranked/inclusion.js";
export {
  lazy,
  lazyProduct,
  lazyProjection,
  lazySubsets,
  type Subset,
  type SubsetOptions,
} from "./ranked/lazy-constructions.js";
export { explore, findTree, type LazyAutomaton, type TreeSearch } from "./ranked/lazy.js";
export {
  complement,
  type ComplementOptions,
  determinize,
  intersection,
  minimize,
  project,
  trim,
  union,
} from "./ranked/operations.js";
export { treeToWord, type WordAutomaton, wordAutomaton, wordToTree } from "./ranked/words.js";
