export { decideSemilinear, type SemilinearAnswer } from "./decide.js";
export { type Lengths, lengthsOf } from "./lengths.js";
