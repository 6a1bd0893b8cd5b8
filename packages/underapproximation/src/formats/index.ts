export { isCuba, readCuba, readCubaTarget } from "./cuba.js";
