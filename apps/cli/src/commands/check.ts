import { createRequire } from "node:module";
import path from "node:path";
import { type InputError, printable, unknownName } from "@myriad/core";
import { Findings, refuseOverwriting } from "../findings.js";
import type { Listing } from "../operations.js";
import { namedFiles, type Target } from "../targets.js";
import {
  type ClaimOptions,
  type LimitOptions,
  limitsOf,
  type ReadingOptions,
  type ReportOptions,
} from "../options.js";
import { schedule } from "../schedule.js";
import { EXIT, listenForInterrupt, print } from "../terminal.js";

export type CheckOptions = LimitOptions & ReadingOptions & ClaimOptions & ReportOptions;

/** A safe file name that no other result of the same command gets, on any file system or shard. */
function evidenceName(
  targets: readonly Target[],
  target: Target,
  names: readonly string[],
  name: string,
): string {
  const stemOf = ({ file }: Target): string => path.basename(file).replace(/(\.\w+)?(\.gz)?$/, "");
  const stems = [target, ...(target.against ? [target.against] : [])].map(stemOf);
  const plain = [...stems, name].join(".");
  const safe = plain.replace(/[^\w.-]|^\./g, "_").slice(0, 150);
  const clashes = (all: readonly string[], own: string): boolean =>
    all.filter((other) => other.toLowerCase() === own.toLowerCase()).length > 1;
  if (safe === plain && !clashes(targets.map(stemOf), stems[0]) && !clashes(names, name))
    return `${safe}.json`;
  // Loaded here, since it would slow every start.
  const { createHash } = createRequire(import.meta.url)(
    "node:crypto",
  ) as typeof import("node:crypto");
  return `${safe}.${createHash("sha256").update(`${target.file}\n${name}`).digest("hex").slice(0, 8)}.json`;
}

/** The names given to --only or --set that no file has. */
function strayNames(
  listings: readonly Listing[],
  { only = [], set = {} }: CheckOptions,
): InputError[] {
  const checks = listings.flatMap((listing) => listing.checks.map(({ name }) => name));
  const constants = listings.flatMap((listing) => listing.constants);
  return [
    ...only
      .filter((name) => !checks.includes(name))
      .map((name) => unknownName("check", name, checks)),
    ...Object.keys(set)
      .filter((name) => !constants.includes(name))
      .map((name) => unknownName("constant", name, constants)),
  ];
}

/** @param outdated Calls the round off without a word. It must also abort `interrupt`. */
async function checkOnce(
  targets: readonly Target[],
  options: CheckOptions,
  interrupt: AbortSignal,
  outdated?: AbortSignal,
): Promise<number> {
  const { jobs, only = [], shard, certify = false } = options;
  const keepEvidence = options.evidence !== undefined;
  // A watcher needs the main thread to notice a change, and new workers to forget the old files.
  const quick = jobs === 1 && !options.watch;
  const limits = limitsOf(options);
  const plan = { targets, limits, jobs, only, shard, certify, keepEvidence, quick };
  // With one file a slip in a name is certain at once, and its checks need not run first.
  const admit = (listing: Listing): boolean =>
    targets.length > 1 || strayNames([listing], options).length === 0;
  const { files, close } = schedule(plan, interrupt, admit);
  const findings = new Findings(options);
  const listings: Listing[] = [];
  for (const [position, target] of targets.entries()) {
    const { listing, checks } = await files[position];
    if (listing.kind !== "done") {
      findings.fail(listing, target.file);
      continue;
    }
    listings.push(listing.value);
    const names = listing.value.checks.map(({ name }) => name);
    if (targets.length > 1 && checks.length > 0 && !options.json)
      print(`${printable(target.file)}\n`);
    for (const pending of checks) {
      const reply = await pending;
      if (outdated?.aborted) continue;
      if (reply.kind !== "done") findings.fail(reply, target.file);
      else
        findings.add({ ...reply.value, target }, () =>
          evidenceName(targets, target, names, reply.value.result.name),
        );
    }
  }
  close();
  if (outdated?.aborted) return EXIT.interrupted;
  if (listings.length === targets.length) {
    for (const { diagnostic } of strayNames(listings, options)) findings.refuse(diagnostic);
    if (listings.every(({ checks }) => checks.length === 0)) {
      findings.refuse({
        file: targets[0].file,
        message: "there is nothing to check",
        hint: "add a `check`, or give --claim",
      });
    }
  }
  const status = await findings.finish(interrupt);
  return interrupt.aborted ? EXIT.interrupted : status;
}

/** Runs the checks of some files, or one comparison. Returns the exit status. */
export async function check(targets: readonly Target[], options: CheckOptions): Promise<number> {
  refuseOverwriting(targets.flatMap(namedFiles), options);
  const interrupt = listenForInterrupt();
  if (!options.watch) return checkOnce(targets, options, interrupt);
  const { watch } = await import("./watch.js");
  await watch(targets, limitsOf(options), interrupt, (stop, outdated) =>
    checkOnce(targets, options, stop, outdated),
  );
  return EXIT.interrupted;
}
