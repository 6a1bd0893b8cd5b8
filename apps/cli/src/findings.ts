import path from "node:path";
import { type Diagnostic, InputError, tallyOf } from "@myriad/core";
import { writeWholeFile } from "@myriad/core/node";
import type { ReportOptions } from "./options.js";
import { renderResult } from "./render.js";
import type { Entry } from "./schedule.js";
import { complain, EXIT, print, reportFailure } from "./terminal.js";

export type Outputs = Pick<ReportOptions, "json" | "junit" | "report" | "evidence" | "shard">;

/** `--report *.myr`, with the report's name forgotten, would otherwise cost a model. */
export function refuseOverwriting(inputs: readonly string[], { junit, report }: Outputs): void {
  const outputs = [junit, report].filter((file) => file !== undefined);
  const taken = new Set(outputs.length > 0 ? inputs.map((file) => path.resolve(file)) : []);
  for (const output of outputs) {
    if (taken.has(path.resolve(output)) || /\.myr$/i.test(output))
      throw new InputError("this file would be overwritten by a report", output);
    taken.add(path.resolve(output));
  }
}

/** Collects what a command finds, and writes it in every form that was asked for. */
export class Findings {
  private readonly entries: Entry[] = [];
  private readonly errors: Diagnostic[] = [];
  private crashed = false;

  constructor(private readonly options: Outputs) {}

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
  private write(file: string, text: string): boolean {
    try {
      writeWholeFile(file, text);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refuse(error.diagnostic);
      return false;
    }
  }

  add(entry: Entry, evidenceFile?: () => string): void {
    const { result, shows, evidence } = entry;
    const { evidence: folder, json } = this.options;
    const file =
      folder !== undefined && evidence !== undefined && path.join(folder, evidenceFile!());
    if (file && this.write(file, evidence)) Object.assign(result, { evidence: file });
    this.entries.push({ ...entry, evidence: undefined });
    if (!json) print(renderResult(result, shows));
  }

  async finish(interrupt: AbortSignal): Promise<number> {
    const { entries, errors } = this;
    const { junit, json, report, shard } = this.options;
    const results = entries.map(({ result }) => result);
    if (report !== undefined)
      this.write(report, await (await import("./html.js")).htmlReport(entries, errors, interrupt));
    if (junit !== undefined)
      this.write(junit, (await import("./junit.js")).junitReport(results, errors));
    if (json) print(`${JSON.stringify({ version: 1, shard, results, errors })}\n`);
    else if (results.length > 1) print(`${tallyOf(results)}\n`);
    if (this.crashed) return EXIT.internal;
    if (errors.length > 0) return EXIT.badInput;
    const worst = (["fails", "unknown"] as const).find((verdict) =>
      results.some((r) => r.verdict === verdict),
    );
    return EXIT[worst ?? "holds"];
  }
}
