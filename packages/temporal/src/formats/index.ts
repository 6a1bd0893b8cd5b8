export { describeCondition } from "./condition.js";
export { writeEquations } from "./equations.js";
export { type HoaOptions, writeHoa } from "./hoa.js";
export { isPltl, readPltl } from "./pltl.js";
export { writePlainPushdown } from "./pushdown.js";
