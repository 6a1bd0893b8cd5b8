export { type Core, coreOf } from "./core.js";
export { causalOrder } from "./definitions.js";
export { evaluateNested, evaluateNestedMso, unwound } from "./evaluate.js";
export {
  type ExpressionTemplate,
  type ExpressionVocabulary,
  formatExpression,
  readExpression,
} from "./expression-syntax.js";
export {
  type Expression,
  type ExpressionAtom,
  matchesExpression,
  operandsOf,
  subexpressions,
} from "./expressions.js";
export { letterTestOf, meets } from "./letters.js";
export { parseExpression, parseNestedFormula } from "./parse.js";
export { toExpression } from "./to-expression.js";
export { toMso } from "./to-mso.js";
export { nestingsOn, type NestingsOnWay, threadNamed } from "./ways.js";
