export { derive } from "./compile.js";
