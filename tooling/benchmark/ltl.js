// node tooling/benchmark/ltl.js FOLDER
// Decides every row of the LTL collection in one process, reading included, with 10 s each. It fails
// if a verdict is wrong or not certified, or if fewer than 650 are decided.
import { readFileSync } from "node:fs";
import path from "node:path";
import { certifyEvidence, runCheck } from "../../packages/checker/dist/index.js";
import { openFile } from "../../packages/checker/dist/node/index.js";

const [folder] = process.argv.slice(2);
const cases = readFileSync(path.join(folder, "cases.tsv"), "utf8").matchAll(
  /^check (\S+) --claim "(.*)"\t(\w+)/gm,
);
const rows = [];
for (const [, file, claim, expected] of cases) {
  const before = process.cpuUsage();
  const [check] = openFile(path.join(folder, file), { claims: [claim] }).checks;
  const { result, evidence } = await runCheck(check, { budget: { seconds: 10 } });
  const { user, system } = process.cpuUsage(before);
  const isSound =
    result.verdict === expected && evidence && (await certifyEvidence(check, evidence)).accepted;
  if (result.verdict !== "unknown") rows.push({ seconds: (user + system) / 1e6, isSound });
}
const within = (limit) => rows.filter(({ seconds }) => seconds <= limit).length;
const sound = rows.filter(({ isSound }) => isSound).length;
console.log(
  `${rows.length} decided, ${within(1)} within 1 s of CPU and ${within(0.1)} within 0.1 s; ${sound} right and certified`,
);
process.exitCode = sound === rows.length && sound >= 650 ? 0 : 1;
