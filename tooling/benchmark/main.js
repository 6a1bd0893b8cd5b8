// npm run bench -- [SUITE...] [--runs N] [--match REGEXP] [--data FOLDER]
//
// A suite is a file in suites/ whose default export yields cases: { name, command, status, limit }.
// `limit` is { wall } or { cpu } in seconds. The run fails if a case exits otherwise or is too slow.
import { existsSync, readdirSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { root } from "../scripts/setup.js";
import { measure } from "./measure.js";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "5" },
    match: { type: "string", default: "" },
    data: { type: "string", default: path.join(root, "../shared") },
  },
});
const runs = Number(options.runs);
const available = readdirSync(new URL("suites", import.meta.url)).map(
  (file) => path.parse(file).name,
);
const stray = positionals.find((name) => !available.includes(name));
const problem =
  (stray && `there is no suite ${stray}; there are: ${available.join(", ")}`) ||
  (!(Number.isInteger(runs) && runs > 0) && "--runs must be a positive whole number") ||
  (!existsSync(options.data) &&
    `the benchmark data is not in ${options.data}; name its folder with --data`);
if (problem) {
  console.error(problem);
  process.exit(2);
}

const bare = measure([process.execPath, "-e", "0"], { runs });
const context = {
  bare,
  runs,
  isWanted: (name) => new RegExp(options.match).test(name),
  data: (...parts) => path.resolve(options.data, ...parts),
  myriad: (...args) => [process.execPath, path.join(root, "apps/cli/dist/main.js"), ...args],
};
const seconds = (value) => value.toFixed(2);

console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}.`);
console.log(`Medians of ${runs} runs. \`node -e 0\`: ${bare.wall.toFixed(3)} s.`);
for (const suite of positionals.length > 0 ? positionals : available) {
  const { default: cases } = await import(`./suites/${suite}.js`);
  console.log(`\n| ${suite} | Wall s | CPU s | Target | Met |\n| --- | ---: | ---: | --- | --- |`);
  for (const { name, command, status = 0, limit = {}, showsOutput } of cases(context)) {
    if (!context.isWanted(name)) continue;
    const result = measure(command, { runs, cwd: root });
    const limits = Object.entries(limit);
    const wrong = result.statuses.find((found) => found !== status);
    const met = limits.every(([clock, bound]) => result[clock] <= bound);
    const target = limits.map(([clock, bound]) => `${clock} ${seconds(bound)} s`).join(", ");
    const verdict = wrong !== undefined ? `exit ${wrong}` : !met ? "no" : target && "yes";
    console.log(
      `| ${name} | ${seconds(result.wall)} | ${seconds(result.cpu)} | ${target} | ${verdict} |`,
    );
    if (showsOutput) console.log(`| ${result.stdout.trim().replaceAll("\n", "; ")} | | | | |`);
    if (wrong !== undefined || !met) process.exitCode = 1;
  }
}
