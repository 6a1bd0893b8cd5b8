export { connectives, ConstraintResolver, type Feature, resolvePredicate } from "./constraints.js";
export { hasLabel } from "@myriad/data-words";
export { evaluateMso, type MsoOptions } from "./evaluate.js";
export {
  type Atom,
  type DataReference,
  type Definition,
  type Formula,
  quantifierDepth,
  type RelationName,
  RELATIONS,
  subformulas,
} from "./formula.js";
export { msoOfLtl } from "./from-ltl.js";
export { type Library, parseMso, parsePredicate } from "./parse.js";
export {
  type Comparator,
  type Constraint,
  type ConstraintAtom,
  evaluatePredicate,
  type Predicate,
  subconstraints,
  type Term,
} from "./predicate.js";
export { formatCombination, formatMso, formatPredicate } from "./print.js";
export { resolveFormula, SAME_VALUE, type Vocabulary } from "./resolve.js";
export { atQuantifier, readSyntax, type Syntax } from "./syntax.js";
