import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

import { writeTrace } from "../monitor/traces.js";

const SPECS = {
  access: "test1_fmcad_access/spec.qtl",
  file: "test2_fmcad_file/spec.qtl",
  locks: "fmsd-property4-locks-basic/prop4.qtl",
  cycles: "fmsd-property5-locks-cycles/prop5.qtl",
  race: "fmsd-property6-locks-datarace/prop6.qtl",
  telemetry: "test39_formalise_wolper/spec.qtl",
  commands: "atva2020/commands.qtl",
};

const OWN_SPECS = { requests: "requests.myr", web: "../../../examples/web-service.myr" };

/** How many events follow the one violation. */
const AFTER_VIOLATION = { cycles: 2, requests: 1000, web: 100 };

/** Peak memory varies by this factor from run to run, with the timing of garbage collection. */
const MEMORY_NOISE = 1.1;

const here = (file) => fileURLToPath(new URL(`../monitor/${file}`, import.meta.url));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A row for a target that is no plain limit on time. */
function judge(name, value, bound, unit) {
  const [found, most] = [value, bound].map((one) => one.toFixed(unit === "MB" ? 0 : 2));
  console.log(
    `| ${name}: ${found} ${unit} | | | ${most} ${unit} | ${value <= bound ? "yes" : "no"} |`,
  );
  if (value > bound) process.exitCode = 1;
}

export default function* monitor({ data, myriad }) {
  const folder = mkdtempSync(path.join(os.tmpdir(), "myriad-"));
  const usage = (process.env.MYRIAD_USAGE = path.join(folder, "usage"));

  /** Returns the medians of CPU time and peak memory, unless the case was left out. */
  function* run(name, [node, ...rest], violation, limit) {
    yield { name, command: [node, "--require", here("usage.cjs"), ...rest], status: 1, limit };
    if (!existsSync(usage)) return undefined;
    const runs = readFileSync(usage, "utf8").trim().split("\n").slice(1);
    rmSync(usage);
    const { event } = JSON.parse(spawnSync(node, rest, { encoding: "utf8" }).stdout);
    if (event !== violation) throw new Error(`${name}: a violation at ${event}, not ${violation}`);
    const [cpu, megabytes] = [0, 1].map((at) => median(runs.map((line) => +line.split(" ")[at])));
    return { cpu, megabytes };
  }

  function trace(name, scale) {
    const log = path.join(folder, /commands|requests/.test(name) ? "log.timed.csv" : "log.csv");
    const violation = writeTrace(log, name, scale) - (AFTER_VIOLATION[name] ?? 0);
    const spec = SPECS[name] ? data("data/monitoring/dejavu", SPECS[name]) : here(OWN_SPECS[name]);
    return { log, violation, command: myriad("monitor", spec, log, "--json") };
  }

  try {
    for (const name of Object.keys({ ...SPECS, ...OWN_SPECS })) {
      const { log, violation, command } = trace(name);
      const found = yield* run(name, command, violation, SPECS[name] && { cpu: 4 });
      if (found === undefined) continue;
      judge(`${name}, peak memory`, found.megabytes, 600, "MB");
      if (name === "access") {
        const byHand = [process.execPath, here("two-sets.js"), log];
        const script = yield* run("access, by hand with two Sets", byHand, violation);
        if (script) judge("access, against the script", found.cpu / script.cpu, 2.5, "times");
      }
      if (!["locks", "commands", "requests"].includes(name)) continue;
      const longer = trace(name, 10);
      const tenfold = yield* run(`${name} x10`, longer.command, longer.violation);
      if (tenfold === undefined) continue;
      judge(`${name} x10, against x1`, tenfold.cpu / found.cpu, 12, "times");
      judge(`${name} x10, peak memory`, tenfold.megabytes, MEMORY_NOISE * found.megabytes, "MB");
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
