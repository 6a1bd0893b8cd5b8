import type { Result } from "@myriad/checker";
import { type Diagnostic, getOrCreate, InputError, printable, range } from "@myriad/core";
import { readSource } from "@myriad/core/node";
import { Findings, type Outputs, refuseOverwriting } from "../findings.js";
import type { Shard } from "../options.js";
import { renderResult } from "../render.js";
import { listenForInterrupt, print } from "../terminal.js";

/** What `check --json` prints. */
interface Run {
  readonly version: number;
  readonly shard?: Shard;
  readonly results: readonly Result[];
  readonly errors: readonly Diagnostic[];
}

const VERDICTS = ["holds", "fails", "unknown"];
const MOST_LISTED = 20;

function parseRun(text: string): Run | undefined {
  try {
    const run = JSON.parse(text) as Run;
    const isSound =
      run.version === 1 &&
      run.errors.every(({ message }) => typeof message === "string") &&
      // What cannot be printed throws here, before anything has been written.
      run.results.every((one) => VERDICTS.includes(one.verdict) && renderResult(one, false));
    return isSound ? run : undefined;
  } catch {
    return undefined;
  }
}

/** A file holds one run, or one on each line. */
function runsIn(file: string): Run[] {
  const { text } = readSource(file);
  const whole = parseRun(text);
  if (whole !== undefined) return [whole];
  if (text.trim() === "") throw new InputError("the file is empty", file, "did its job finish?");
  return text.split("\n").flatMap((line, at) => {
    const run = line.trim() === "" ? [] : parseRun(line);
    if (run !== undefined) return run;
    throw new InputError(`line ${at + 1} is not what \`myriad check --json\` prints`, file);
  });
}

/** A job that was lost must not pass for a success. */
function faultsOfShards(runs: readonly Run[]): string[] {
  const shards = runs.flatMap(({ shard }) => shard ?? []);
  return [...new Set(shards.map(({ count }) => count))].flatMap((count) => {
    const indices = shards.filter((shard) => shard.count === count).map(({ index }) => index);
    const times = range(Math.min(count, indices.length + MOST_LISTED)).map(
      (at) => indices.filter((index) => index === at + 1).length,
    );
    const missing = times.flatMap((own, at) => (own === 0 ? at + 1 : []));
    if (missing.length > 0) return [`of ${count} shards, these are missing: ${missing.join(", ")}`];
    return new Set(times).size > 1
      ? [`some of the ${count} shards are given more often than others`]
      : [];
  });
}

/** Prints several runs as one, and returns the exit status that one run would have had. */
export function merge(files: readonly string[], options: Outputs): Promise<number> {
  refuseOverwriting(files, options);
  const runs = files.flatMap(runsIn);
  const findings = new Findings(options);
  const byFile = new Map<string, Result[]>();
  for (const result of runs.flatMap(({ results }) => results))
    getOrCreate(byFile, result.file, () => []).push(result);
  for (const [file, results] of byFile) {
    if (byFile.size > 1 && !options.json) print(`${printable(`${file}`)}\n`);
    for (const result of results) findings.add({ result, shows: false });
  }
  // Each shard reads every file, and so reports the same faults.
  const errors = new Map(
    runs.flatMap((run) => run.errors.map((one) => [JSON.stringify(one), one])),
  );
  for (const error of errors.values()) findings.refuse(error);
  for (const message of faultsOfShards(runs)) findings.refuse({ message });
  return findings.finish(listenForInterrupt());
}
