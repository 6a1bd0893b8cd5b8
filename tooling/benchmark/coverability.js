// node tooling/benchmark/coverability.js FOLDER
// Decides the coverability instances of five suites in one process, reading included. It fails if a
// verdict is not the expected one, or if one instance passes 2 s of CPU or the process 1 GB.
import { readFileSync } from "node:fs";
import path from "node:path";
import { runCheck } from "../../packages/checker/dist/index.js";
import { openFile } from "../../packages/checker/dist/node/index.js";

const [folder] = process.argv.slice(2);
const cases = readFileSync(path.join(folder, "cases.tsv"), "utf8").matchAll(
  /^check ((?:mist|bfc|soter|medical|bug_tracking)\/\S+) --format spec\t(\w+)/gm,
);
const rows = [];
for (const [, file, expected] of cases) {
  const before = process.cpuUsage();
  const { result } = await runCheck(openFile(path.join(folder, file)).checks[0], {
    budget: { seconds: 60 },
  });
  const { user, system } = process.cpuUsage(before);
  rows.push({ file, seconds: (user + system) / 1e6, isRight: result.verdict === expected });
}
const slowest = rows.reduce((a, b) => (b.seconds > a.seconds ? b : a));
const right = rows.filter(({ isRight }) => isRight).length;
const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(
  `${right} of ${rows.length} right; slowest ${slowest.seconds.toFixed(2)} s (${slowest.file}); peak ${megabytes} MB`,
);
process.exitCode = right === rows.length && slowest.seconds <= 2 && megabytes <= 1024 ? 0 : 1;
