export { treeComparison } from "./comparisons.js";
export { treeSystemFlaw, unsafeVariable } from "./equations.js";
export {
  type PathOperator,
  type TreeAtom,
  type TreeEquation,
  type TreeFormula,
  treeSubformulas,
} from "./formula.js";
export { writeTreeFormula } from "./print.js";
export { toCtl } from "./to-ctl.js";
export { toMso } from "./to-mso.js";
