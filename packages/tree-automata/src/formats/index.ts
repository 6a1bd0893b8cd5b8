export { writeDot } from "./dot.js";
export { looksLikeMona, type MonaOptions, readMona } from "./mona/read.js";
export { formatTerm, looksLikeTimbuk, readTimbuk, writeTimbuk } from "./timbuk.js";
