import { mkdtempSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { describeChange, fuzz } from "./fuzz.js";

const SLOW_SECONDS = 2;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    runs: { type: "string", default: "1000" },
    only: { type: "string", default: "" },
    growing: { type: "string", default: "0.05" },
    patience: { type: "string", default: "20" },
    engines: { type: "boolean", default: false },
  },
});

const counts = {};
const seen = new Set();
let kept;

function report(trial, cause) {
  const [message, frame = ""] = cause.split("\n");
  const kind = `${trial.reader} ${message.replace(/`.*`|[\d.]+/g, "").slice(0, 60)} ${frame}`;
  if (seen.has(kind) && /Error|place|flood/.test(message)) return;
  seen.add(kind);
  kept ??= mkdtempSync(path.join(os.tmpdir(), "myriad-fuzz-"));
  const file = path.join(kept, `${trial.index}-${path.basename(trial.seed)}`);
  writeFileSync(file, trial.bytes);
  const lines = cause.split("\n", 5).map((line) => line.replace(/\(file:.*/, "").slice(0, 200));
  console.log(`${trial.reader}: ${lines.join("\n")}\n  ${describeChange(trial)}\n  ${file}`);
}

await fuzz(
  {
    seed: values.seed,
    runs: Number(values.runs),
    only: values.only,
    growing: Number(values.growing),
    patience: Number(values.patience),
    runsEngines: values.engines,
    folders: positionals.length > 0 ? positionals : undefined,
  },
  (trial) => {
    const { reader, outcome, cause, slowest } = trial;
    const row = (counts[reader] ??= { read: 0, refused: 0, fault: 0, slow: 0 });
    row[outcome]++;
    if (outcome === "fault") report(trial, cause);
    else if (slowest.seconds > SLOW_SECONDS) {
      row.slow++;
      report(trial, `${slowest.seconds.toFixed(1)} s of CPU while ${slowest.stage}`);
    }
  },
);
console.table(counts);
process.exitCode = seen.size > 0 ? 1 : 0;
