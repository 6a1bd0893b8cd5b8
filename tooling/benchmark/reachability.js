// node tooling/benchmark/reachability.js FOLDER PATTERN SECONDS [EVERY]
// Runs the lines of FOLDER/cases.tsv that match, or every Nth of them, in one process, with SECONDS for
// each question. It prints how many of each kind were decided, and fails if an answer is wrong.
import { readFileSync } from "node:fs";
import path from "node:path";
import { runCheck } from "../../packages/checker/dist/index.js";
import { openFile } from "../../packages/checker/dist/node/index.js";
import { readSource } from "../../packages/core/dist/node/index.js";

const [folder, pattern, seconds, every = 1] = process.argv.slice(2);
const lines = readFileSync(path.join(folder, "cases.tsv"), "utf8")
  .split("\n")
  .filter((line) => new RegExp(pattern).test(line))
  .map((line) => /^check (\S+) (?:--properties (\S+)|--claim "(.*)")\t(.*)/.exec(line))
  .filter((match) => match !== null)
  .filter((_, index) => index % Number(every) === 0);

function kindOf(file, properties, claim) {
  if (claim !== undefined) return /(?:M is )?(\w+)/.exec(claim)[1];
  return properties.endsWith(".formula")
    ? file.split("/")[0]
    : path.basename(properties).split(".")[0];
}

const tallies = new Map();
for (const [, file, properties, claim, answers] of lines) {
  const options = claim
    ? { claims: [claim] }
    : { properties: readSource(path.join(folder, properties)) };
  const named = new Map(answers.split(" ").map((pair) => pair.split("=")));
  const kind = kindOf(file, properties, claim);
  const tally = tallies.get(kind) ?? { right: 0, unknown: 0, wrong: 0 };
  tallies.set(kind, tally);
  for (const check of openFile(path.join(folder, file), options).checks) {
    const expected = answers.includes("=") ? named.get(check.name) : answers;
    if (expected === undefined) continue;
    const { result } = await runCheck(check, { budget: { seconds: Number(seconds) } });
    const { verdict, value, milliseconds } = result;
    const answer = /^\d+$/.test(expected) && verdict === "holds" ? `${value}` : verdict;
    const outcome = answer === expected ? "right" : verdict === "unknown" ? "unknown" : "wrong";
    tally[outcome]++;
    if (outcome !== "right") console.error(`${outcome} ${file} ${check.name} ${milliseconds} ms`);
    if (outcome === "wrong") process.exitCode = 1;
  }
}
for (const [kind, { right, unknown, wrong }] of tallies)
  console.log(`${kind}: ${right} of ${right + unknown + wrong} decided, ${wrong} wrong`);
