// Runs one command, and adds the functions that V8 compiled for it to the bundle's bytecode.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../dist", import.meta.url));
const { script, start } = createRequire(import.meta.url)("../dist/load.js").load(folder);
process.on("exit", () => writeFileSync(`${folder}/bundle.bytecode`, script.createCachedData()));
await start.main();
