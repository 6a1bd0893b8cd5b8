import path from "node:path";
import { readWatches, type Watches } from "@myriad/checker";
import { importPath } from "@myriad/checker/node";
import { asExhaustion, InputError } from "@myriad/core";
import { readSource, writeWholeFile } from "@myriad/core/node";
import {
  type LogOptions,
  LogReader,
  TICKS_PER_SECOND,
  type TimeUnit,
} from "@myriad/data-words/logs";
import { Monitor, needsTimes } from "@myriad/monitor";
import { junitReport } from "../junit.js";
import type { ReadingOptions, Shard } from "../options.js";
import { EXIT, showProgress, warn } from "../terminal.js";
import { Checkpoint, type Progress } from "./checkpoint.js";
import { type Ending, Report } from "./report.js";
import { PIECE_BYTES, piecesOf } from "./source.js";

export interface MonitorFlags extends ReadingOptions {
  readonly follow?: boolean;
  readonly openEnded?: boolean;
  readonly skipBadLines?: boolean;
  readonly encoding?: string;
  readonly timeUnit?: TimeUnit;
  readonly timed?: boolean;
  readonly checkpoint?: string;
  readonly shard?: Shard;
  readonly json?: boolean;
  readonly junit?: string;
}

const MILLISECONDS_BETWEEN_LOOKS = 100;
/** How much more of a followed log is read after an interrupt, to reach its present end. */
const MOST_BACKLOG_BYTES = 16 * 2 ** 20;
/** As seconds this is the year 5138, and as milliseconds 1973. */
const IMPLAUSIBLE_TIME = 10n ** 11n * TICKS_PER_SECOND;
/** Beyond this share of the heap, V8 would soon end the process without a word of ours. */
const FULL_HEAP = 0.8;
/** The heap's limit includes this much for new objects, which lasting ones cannot use. */
const YOUNG_BYTES = 48 * 2 ** 20;

async function isHeapFull(): Promise<boolean> {
  const { getHeapSpaceStatistics, getHeapStatistics } = await import("node:v8");
  const lasting = getHeapSpaceStatistics().filter((space) => !space.space_name.startsWith("new_"));
  const used = lasting.reduce((sum, space) => sum + space.space_used_size, 0);
  return used > FULL_HEAP * (getHeapStatistics().heap_size_limit - YOUNG_BYTES);
}

function logOptions(watches: Watches, log: string, flags: MonitorFlags): LogOptions {
  const timeLast = flags.timed || path.basename(log).includes(".timed.");
  const verbatim = watches.dialect === "qtl";
  return {
    events: watches.events,
    fields: watches.fields,
    needsTimes: verbatim ? timeLast : needsTimes(watches),
    timeUnit: flags.timeUnit,
    timeLast,
    verbatim,
    encoding: flags.encoding,
  };
}

/** One pass of a monitor over a log. */
class Run {
  readonly report: Report;
  private readonly monitor: Monitor;
  private readonly progress: Progress = { line: 0, badLines: 0 };
  private readonly options: LogOptions;
  private readonly name: string;
  private checkpoint: Checkpoint | undefined;
  private interrupted = false;
  /** Whether all that the log held has been read. */
  private reachedEnd = false;

  constructor(
    watches: Watches,
    private readonly log: string,
    private readonly flags: MonitorFlags,
  ) {
    this.name = log === "-" ? "<stdin>" : log;
    this.monitor = new Monitor(watches, {
      shard: flags.shard,
      onWarning: (message, line) => this.report.oddity(message, line),
    });
    this.report = new Report(
      this.name,
      watches.events.map(({ name }) => name),
      flags,
    );
    this.options = logOptions(watches, log, flags);
    if (!this.options.needsTimes && needsTimes(watches)) {
      this.report.warning("every event has time 0, since the name has no `.timed.`; see --timed");
    }
  }

  /** What is known without the end of the log. */
  get soFar(): Ending {
    return {
      summary: this.monitor.summary,
      badLines: this.progress.badLines,
      pending: [],
      cutShort: true,
    };
  }

  async toEnd(): Promise<Ending> {
    const { flags, monitor, progress, report } = this;
    if (flags.checkpoint !== undefined) {
      const { createHash } = await import("node:crypto");
      const run = { monitor, progress, reading: JSON.stringify(this.options) };
      this.checkpoint = new Checkpoint(flags.checkpoint, run, createHash);
      if (progress.line > 0) warn(`${this.name}: resuming after line ${progress.line}`);
    }
    const reader = this.reader();
    await this.read(reader);
    const { interrupted } = this;
    if (this.reachedEnd) this.checkpoint?.refuseShortLog();
    // Saved before a last line without an end is read, since the rest of it may yet be written.
    await report.drain();
    this.checkpoint?.save();
    if (!interrupted) reader.end();
    else if (!this.checkpoint?.isCatchingUp) reader.flush();
    const openEnded = interrupted || (flags.openEnded ?? false);
    const open = monitor.finish({ openEnded });
    if (!openEnded) for (const violation of open) report.violation(violation);
    return {
      ...this.soFar,
      pending: openEnded ? open : [],
      cutShort: !this.reachedEnd,
    };
  }

  private reader(): LogReader {
    const { flags, monitor, progress, report } = this;
    const resumedAfter = progress.line;
    let doubtsUnit = this.options.needsTimes && !this.options.verbatim && !flags.timeUnit;
    return new LogReader(
      { ...this.options, file: this.name },
      {
        onRecord: (record) => {
          if (record.line! <= resumedAfter || this.checkpoint?.isCatchingUp) return;
          if (doubtsUnit && record.time! > IMPLAUSIBLE_TIME) {
            report.oddity(
              "this time is read as seconds, but is too large; see --time-unit",
              record.line,
            );
          }
          doubtsUnit = false;
          const violations = monitor.feedRecord(record);
          for (let at = 0; at < violations.length; at++) report.violation(violations[at]);
          progress.line = record.line!;
        },
        onBadLine: (error) => {
          const line = error.diagnostic.line!;
          if (line <= resumedAfter || this.checkpoint?.isCatchingUp) return;
          if (!flags.skipBadLines) {
            const { hint = "--skip-bad-lines goes on past such lines" } = error.diagnostic;
            Object.assign(error.diagnostic, { hint });
            throw error;
          }
          report.badLine(error.diagnostic, ++progress.badLines);
          progress.line = line;
        },
        onTitle: (lines) => report.warning(`passed over ${lines} line(s) above the header`),
      },
    );
  }

  private async read(reader: LogReader): Promise<void> {
    const { report, checkpoint } = this;
    const interrupt = (): boolean => (this.interrupted = true);
    // A handler is only heard between pieces, so a run with nothing to save keeps the default.
    if (checkpoint || this.flags.follow || this.log === "-")
      process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
    let nextLook = performance.now() + MILLISECONDS_BETWEEN_LOOKS;
    const { follow = false } = this.flags;
    let backlog = 0;
    for await (const piece of piecesOf(this.log, follow)) {
      const isLate = this.interrupted;
      checkpoint?.pass(piece);
      if (piece.length > 0) reader.push(piece);
      else if (!checkpoint?.isCatchingUp) reader.flush();
      await report.drain();
      if (isLate) {
        this.reachedEnd = follow && piece.length < PIECE_BYTES;
        if (!follow || this.reachedEnd || (backlog += piece.length) > MOST_BACKLOG_BYTES) return;
      }
      if (performance.now() < nextLook) continue;
      nextLook = performance.now() + MILLISECONDS_BETWEEN_LOOKS;
      showProgress(`${this.monitor.summary.events} events`);
      if (checkpoint?.isDue) checkpoint.save();
      if (await isHeapFull()) throw new RangeError("allocation failed");
    }
    this.reachedEnd = follow || !this.interrupted;
  }
}

function statusOf({ summary, cutShort }: Ending): number {
  if (cutShort) return EXIT.interrupted;
  return [...summary.violations.values()].some((count) => count > 0) ? EXIT.fails : EXIT.holds;
}

export async function monitor(spec: string, log: string, flags: MonitorFlags): Promise<number> {
  const { junit, checkpoint } = flags;
  const paths = [spec, log, junit, checkpoint].flatMap((file) => (file ? path.resolve(file) : []));
  const twice = paths.find((file, at) => at > 1 && paths.indexOf(file) < at);
  if (twice) throw new InputError("this file would be overwritten", twice);
  let run: Run | undefined;
  try {
    const watches = readWatches(readSource(spec), {
      constants: flags.set,
      firstMatch: flags.firstMatch,
      read: (target, from) => readSource(importPath(target, from)),
    });
    run = new Run(watches, log, flags);
    for (const warning of watches.warnings) run.report.warning(warning, spec);
    const ending = await run.toEnd();
    run.report.end(ending);
    if (junit) writeWholeFile(junit, run.report.junit(spec, ending));
    return statusOf(ending);
  } catch (error) {
    run?.report.flush();
    const exhausted = asExhaustion(error) !== undefined;
    if (junit && (exhausted || error instanceof InputError)) {
      const refusal = exhausted ? { message: "out of memory" } : (error as InputError).diagnostic;
      writeWholeFile(
        junit,
        run?.report.junit(spec, run.soFar, refusal) ?? junitReport([], [refusal]),
      );
    }
    if (!exhausted) throw error;
    warn("myriad: stopped: out of memory; try --shard, or NODE_OPTIONS=--max-old-space-size=MB");
    if (run === undefined) return EXIT.unknown;
    run.report.end(run.soFar);
    return statusOf({ ...run.soFar, cutShort: false }) || EXIT.unknown;
  }
}
