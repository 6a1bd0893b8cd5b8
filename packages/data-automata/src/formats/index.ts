export { type Alphabet, writeDot, writeMyr } from "./myr.js";
