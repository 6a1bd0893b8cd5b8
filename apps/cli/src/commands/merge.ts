import type { Result } from "@myriad/checker";
import { getOrCreate, printable, range } from "@myriad/core";
import { readSource } from "@myriad/core/node";
import { Findings, type Outputs, refuseOverwriting } from "../findings.js";
import { listenForInterrupt, print } from "../terminal.js";
import { parseRuns, type Run } from "./runs.js";

const MOST_LISTED = 20;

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
  const runs = files.flatMap((file) => parseRuns(readSource(file)));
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
