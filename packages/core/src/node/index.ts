export { readSource, writeWholeFile } from "./files.js";
