export { toPushdown } from "./plain.js";
