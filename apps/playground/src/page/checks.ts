import { tallyOf } from "@myriad/core";
import type { Result } from "@myriad/checker";
import type { TimeUnit } from "@myriad/data-words/logs";
import { reportPage, resultHtml } from "@myriad/report";
import type { Project } from "../project.js";
import type { LogFindings } from "../worker/monitor.js";
import { byId, download, fromReport, make } from "./dom.js";
import { Runner } from "./runner.js";

export interface Job {
  readonly project: Project;
  readonly log: File | undefined;
  readonly timeUnit: TimeUnit;
  readonly seconds: number;
  readonly certify: boolean;
}

/** Procedures stop by themselves at their limit. This margin is for loading a solver, and for those that cannot. */
const GRACE_SECONDS = 5;
const DRAWING_SECONDS = 20;

/** What a monitor found, in the shape of a check's result. */
function resultsOf({ events, properties }: LogFindings, log: File, milliseconds: number): Result[] {
  return properties.map(({ name, count, listed }) => ({
    file: log.name,
    name,
    claim: `${count} violation${count === 1 ? "" : "s"} in ${events} events`,
    verdict: count > 0 ? "fails" : "holds",
    method: "monitor",
    certified: false,
    milliseconds,
    value:
      count === 0
        ? undefined
        : [
            ...listed,
            ...(count > listed.length ? [`… and ${count - listed.length} more`] : []),
          ].join("\n\n"),
  }));
}

/** Runs a project's checks and monitors its log, and shows each result as it comes. */
export class Checks {
  private readonly runner = new Runner();
  private readonly list = byId("results");
  private readonly status = byId("status");
  private entries: { result: Result; html: string }[] = [];
  private isCancelled = false;
  private running: Promise<void> = Promise.resolve();

  /** A run that is under way is cancelled first. Without a job, the results are only cleared. */
  start(job?: Job): void {
    const earlier = this.running;
    const isLatest = (): boolean => this.running === own;
    this.cancel();
    const own = (this.running = earlier.then(() => (isLatest() ? this.run(job) : undefined)));
  }

  cancel(): void {
    this.isCancelled = true;
    this.runner.cancel();
  }

  /** The model has changed since the results were found. */
  markStale(): void {
    byId("stale").hidden = this.list.childElementCount === 0 && !this.isBusy;
  }

  saveReport(): void {
    download("report.html", reportPage({ entries: this.entries }));
  }

  private get isBusy(): boolean {
    return this.list.ariaBusy === "true";
  }

  private setBusy(isBusy: boolean): void {
    this.list.ariaBusy = `${isBusy}`;
    const cancel = byId<HTMLButtonElement>("cancel");
    if (!isBusy && document.activeElement === cancel) byId("check").focus();
    cancel.disabled = !isBusy;
    byId<HTMLButtonElement>("report").disabled = isBusy || this.entries.length === 0;
    byId("progress").textContent = "";
  }

  private async run(job: Job | undefined): Promise<void> {
    [this.entries, this.isCancelled] = [[], false];
    this.list.replaceChildren();
    byId("stale").hidden = true;
    this.status.textContent = job ? "Checking…" : "";
    this.setBusy(job !== undefined);
    if (job === undefined) return;
    try {
      const isSound = await this.decide(job);
      if (isSound && job.log !== undefined && !this.isCancelled) await this.monitor(job, job.log);
    } finally {
      const results = this.entries.map(({ result }) => result);
      if (this.list.childElementCount === 0 && !this.isCancelled)
        this.say(
          "Nothing to check. Add a check, enter a claim, or open a log for the watch statements.",
        );
      const tally = results.length > 0 ? tallyOf(results) : "No results";
      this.status.textContent = this.isCancelled ? `Cancelled. ${tally}` : tally;
      this.setBusy(false);
    }
  }

  private say(text: string, isError = false): void {
    this.list.append(isError ? make("pre", "error", text) : make("p", "note", text));
  }

  private async add(result: Result, shows: boolean, project?: Project): Promise<void> {
    const options = { id: `result-${this.entries.length + 1}`, shows };
    const reply =
      project && !this.isCancelled
        ? await this.runner.call(
            "illustrate",
            { project, result, ...options },
            { seconds: DRAWING_SECONDS },
          )
        : undefined;
    // Without its pictures a result needs no layout, and so no worker.
    const witness = result.witness && { ...result.witness, tree: undefined };
    const html =
      reply?.kind === "done" ? reply.value : await resultHtml({ ...result, witness }, options);
    this.entries.push({ result, html });
    this.list.append(fromReport(html));
    if (reply?.kind === "failed") this.say(reply.message, true);
  }

  /** Returns a clock, and a function that shows the progress with the time so far. */
  private track(name: string): [() => number, (status: string) => void] {
    const started = performance.now();
    const elapsed = (): number => Math.round(performance.now() - started);
    const show = (status: string): void => {
      byId("progress").textContent = `${name}: ${(elapsed() / 1000).toFixed(1)} s ${status}`;
    };
    show("");
    return [elapsed, show];
  }

  /** Returns whether the project could be read. */
  private async decide({ project, seconds, certify }: Job): Promise<boolean> {
    const listing = await this.runner.call("list", project);
    if (listing.kind !== "done") {
      if (!this.isCancelled) this.say(listing.message, true);
      return false;
    }
    for (const [index, { name, text: claim, shows }] of listing.value.entries()) {
      if (this.isCancelled) break;
      const [elapsed, onProgress] = this.track(name);
      const limits = { seconds: (certify ? 2 : 1) * seconds + GRACE_SECONDS, onProgress };
      const reply = await this.runner.call("run", { project, index, seconds, certify }, limits);
      if (reply.kind === "done") await this.add(reply.value, shows, project);
      else if (reply.kind === "failed") this.say(`${name}: ${reply.message}`, true);
      else {
        const known = { file: project.source.name, name, claim, milliseconds: elapsed() };
        const reason = reply.message;
        await this.add(
          { ...known, verdict: "unknown", method: "none", certified: false, reason },
          shows,
        );
      }
    }
    return true;
  }

  private async monitor({ project, timeUnit }: Job, log: File): Promise<void> {
    const [elapsed, onProgress] = this.track(log.name);
    const reply = await this.runner.call("monitor", { project, log, timeUnit }, { onProgress });
    if (reply.kind !== "done") return this.isCancelled ? undefined : this.say(reply.message, true);
    for (const warning of reply.value.warnings) this.say(`Warning: ${warning}`);
    for (const result of resultsOf(reply.value, log, elapsed())) await this.add(result, false);
  }
}
