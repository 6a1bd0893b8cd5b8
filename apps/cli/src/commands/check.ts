import { createRequire } from "node:module";
import path from "node:path";
import type { Result } from "@myriad/checker";
import { type Diagnostic, InputError, printable, unknownName } from "@myriad/core";
import { writeWholeFile } from "@myriad/core/node";
import type { Listing } from "../operations.js";
import type { Target } from "../targets.js";
import {
  type ClaimOptions,
  type LimitOptions,
  limitsOf,
  type ReadingOptions,
  type ReportOptions,
} from "../options.js";
import { renderResult, renderTally } from "../render.js";
import { type Finished, schedule } from "../schedule.js";
import { complain, EXIT, listenForInterrupt, print, reportFailure } from "../terminal.js";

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

/** Collects what a command finds, and writes it in every form that was asked for. */
class Findings {
  readonly results: Result[] = [];
  readonly errors: Diagnostic[] = [];
  crashed = false;

  constructor(private readonly options: CheckOptions) {}

  refuse(diagnostic: Diagnostic): void {
    complain(diagnostic);
    this.errors.push(diagnostic);
  }

  fail(reply: Parameters<typeof reportFailure>[0], file: string): void {
    if (reply.kind === "refused")
      this.refuse({ ...reply.diagnostic, file: reply.diagnostic.file ?? file });
    else if (reply.kind === "crashed") this.crashed = reportFailure(reply) === EXIT.internal;
    else if (reply.exhausted !== "cancelled")
      this.refuse({ file, message: `cannot read the model: ${reply.reason}` });
  }

  /** A file that cannot be written is an error, but must not cost the other results. */
  write(file: string, text: string): boolean {
    try {
      writeWholeFile(file, text);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refuse(error.diagnostic);
      return false;
    }
  }

  add({ result, shows, evidence }: Finished, evidenceFile: () => string): void {
    const { evidence: folder, json } = this.options;
    const file =
      folder !== undefined && evidence !== undefined && path.join(folder, evidenceFile());
    this.results.push(
      file && this.write(file, evidence) ? Object.assign(result, { evidence: file }) : result,
    );
    if (!json) print(renderResult(result, shows));
  }

  async finish(): Promise<number> {
    const { results, errors } = this;
    const { junit, json } = this.options;
    if (junit !== undefined)
      this.write(junit, (await import("../junit.js")).junitReport(results, errors));
    if (json) print(`${JSON.stringify({ version: 1, results, errors })}\n`);
    else if (results.length > 1) print(renderTally(results));
    if (this.crashed) return EXIT.internal;
    if (errors.length > 0) return EXIT.badInput;
    const worst = (["fails", "unknown"] as const).find((verdict) =>
      results.some((r) => r.verdict === verdict),
    );
    return EXIT[worst ?? "holds"];
  }
}

/** Runs the checks of some files, or one comparison. Returns the exit status. */
export async function check(targets: readonly Target[], options: CheckOptions): Promise<number> {
  const interrupt = listenForInterrupt();
  const { jobs, only = [], shard, certify = false } = options;
  const keepEvidence = options.evidence !== undefined;
  const plan = { targets, limits: limitsOf(options), jobs, only, shard, certify, keepEvidence };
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
      if (reply.kind !== "done") findings.fail(reply, target.file);
      else
        findings.add(reply.value, () =>
          evidenceName(targets, target, names, reply.value.result.name),
        );
    }
  }
  close();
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
  const status = await findings.finish();
  return interrupt.aborted ? EXIT.interrupted : status;
}
