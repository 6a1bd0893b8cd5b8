// node mona.js FILE RUNS: finds an example and a counterexample RUNS times, and prints the CPU
// milliseconds of the first run and the median of the others. A one-line formula goes before them,
// so that neither includes loading the engine.
import { readFileSync } from "node:fs";
import { readMona } from "../../packages/tree-automata/dist/formats/index.js";
import { analyzeMona } from "../../packages/tree-automata/dist/mona/index.js";

function timed(text) {
  const before = process.cpuUsage();
  const { example, counterexample } = analyzeMona(readMona(text));
  const { user, system } = process.cpuUsage(before);
  return { time: (user + system) / 1000, found: [example, counterexample].map(Boolean) };
}

const [file, runs] = process.argv.slice(2);
const text = readFileSync(file, "utf8");
timed("var1 x; var2 X; ex1 y: x < y & y in X;");
const [first, ...later] = Array.from({ length: Number(runs) }, () => timed(text));
const warm = later.map(({ time }) => time).sort((a, b) => a - b)[later.length >> 1];
console.log(JSON.stringify({ cold: first.time, warm, found: first.found }));
