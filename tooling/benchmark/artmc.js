// node artmc.js FOLDER: decides the inclusion of each automaton in the folder in each, and prints the
// CPU time that takes once all are parsed.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { readTimbuk } from "../../packages/tree-automata/dist/formats/index.js";
import { checkInclusion } from "../../packages/tree-automata/dist/index.js";

const [folder] = process.argv.slice(2);
const automata = readdirSync(folder).map((name) =>
  readTimbuk(readFileSync(path.join(folder, name), "utf8")),
);
const before = process.cpuUsage();
const results = automata.flatMap((smaller) =>
  automata.map((larger) => checkInclusion(smaller, larger).kind),
);
const { user, system } = process.cpuUsage(before);
const included = results.filter((kind) => kind === "included").length;
console.log(JSON.stringify({ included, all: results.length, seconds: (user + system) / 1e6 }));
