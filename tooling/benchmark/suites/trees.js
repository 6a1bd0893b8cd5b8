import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { measure } from "../measure.js";

const LIBVATA_SECONDS = 1.4;
const MOST_TIMES_MONA = 3;

/** The shell reports whole milliseconds, so a quick command is timed in batches. */
const BATCH = 10;

const script = (name) => [process.execPath, fileURLToPath(new URL(`../${name}`, import.meta.url))];
const upTo = (count) => Array.from({ length: count }, (_, at) => at);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const outputOf = ([program, ...rest], cwd) =>
  spawnSync(program, rest, { cwd, encoding: "utf8" }).stdout;

function row(text, target, isMet) {
  console.log(`| ${text} | | | ${target} | ${isMet ? "yes" : "no"} |`);
  if (!isMet) process.exitCode = 1;
}

/** Trees with a node `g` at some depth. The least deterministic automaton has 2^depth states. */
function markedAt(depth) {
  const rules = ["a -> any", "f(any, any) -> any", "g(any, any) -> any", "g(any, any) -> d0"];
  for (const at of upTo(depth)) {
    for (const symbol of ["f", "g"]) {
      rules.push(`${symbol}(d${at}, any) -> d${at + 1}`, `${symbol}(any, d${at}) -> d${at + 1}`);
    }
  }
  return `Ops Automaton A States Final States d${depth} Transitions\n${rules.join("\n")}\n`;
}

/** A valid formula: positions in strict order are spread out. */
function spread(count) {
  const names = upTo(count).map((at) => `p${at}`);
  const steps = names.slice(1).map((name, at) => `${names[at]} < ${name}`);
  return `var1 ${names}; ${steps.join(" & ")} => p0 + ${count - 1} <= ${names.at(-1)};\n`;
}

/** The counterexample is as long as the product of the primes. */
function multiples(count) {
  const parts = [2, 3, 5, 7, 11, 13, 17]
    .slice(0, count)
    .map((p) => `(ex2 P: x in P & all1 q: q in P => q = 0 | q >= ${p} & q - ${p} in P)`);
  return `var1 x; ${parts.join(" & ")} => x = 0;\n`;
}

/** @param cwd Takes the files that MONA exports. */
function beside(file, runs, cwd) {
  const loop = `for run in {1..${BATCH}}; do mona -q "$0"; done`;
  const { cpu, stdout } = measure(["bash", "-c", loop, file], { runs, cwd });
  const theirs = (1000 * cpu) / BATCH;
  const ours = upTo(runs).map(() => JSON.parse(outputOf([...script("mona.js"), file, "41"])));
  const found = ["A satisfying example", "A counter-example"].map((line) => stdout.includes(line));
  if (`${found}` !== `${ours[0].found}`) throw new Error(`MONA disagrees on ${file}`);
  for (const state of ["cold", "warm"]) {
    const time = median(ours.map((run) => run[state]));
    const figures = `${time.toFixed(1)} ms against ${theirs.toFixed(1)} ms`;
    const isMet = time <= MOST_TIMES_MONA * theirs;
    row(`${path.basename(file)}, ${state}: ${figures}`, `${MOST_TIMES_MONA} times`, isMet);
  }
}

export default function* trees({ data, myriad, runs, isWanted }) {
  if (isWanted("ARTMC")) {
    const command = [...script("artmc.js"), data("data/tree-automata/artmc")];
    const results = upTo(runs).map(() => JSON.parse(outputOf(command)));
    const [{ included, all }, cpu] = [results[0], median(results.map(({ seconds }) => seconds))];
    const text = `ARTMC: ${included} of ${all} inclusions hold, in ${cpu.toFixed(2)} s`;
    row(text, `cpu ${LIBVATA_SECONDS} s`, cpu <= LIBVATA_SECONDS);
  }
  const hasMona = spawnSync("mona").error === undefined;
  if (!hasMona) console.log("| `mona` is not installed, so nothing runs beside it | | | | |");
  const folder = mkdtempSync(path.join(os.tmpdir(), "myriad-"));
  const written = (name, text) => {
    writeFileSync(path.join(folder, name), text);
    return path.join(folder, name);
  };
  try {
    for (const name of hasMona ? readdirSync(data("data/ws1s")) : []) {
      if (name.endsWith(".mona") && isWanted(name)) beside(data("data/ws1s", name), runs, folder);
    }
    for (const depth of [10, 100, 1000, 10_000]) {
      const file = written("marked", markedAt(depth));
      yield { name: `marked ${depth}`, command: myriad("compare", file, file, "--includes") };
    }
    for (const [family, sizes, mostForMona, status] of [
      [spread, [8, 12, 16, 32, 64], 16, 0],
      [multiples, [4, 5, 6, 7], 5, 1],
    ]) {
      for (const size of sizes) {
        const [name, file] = [`${family.name} ${size}`, written("formula.mona", family(size))];
        yield { name, command: myriad("check", file), status };
        if (hasMona && size <= mostForMona)
          yield { name: `${name}, MONA`, command: ["mona", "-q", file] };
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
