import { setMaxListeners } from "node:events";
import { fstatSync, writeFileSync } from "node:fs";
import { type Diagnostic, formatDiagnostic, printable } from "@myriad/core";
import type { Reply } from "./messages.js";

export const EXIT = { holds: 0, fails: 1, badInput: 2, unknown: 3, internal: 4, interrupted: 130 };

const CLOSED_PIPE = 141;

const COLOURS: Record<string, number> = { holds: 32, fails: 31, unknown: 33 };

let progressShown = false;

function clearProgress(): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
}

/** Rewrites one line on stderr, if that is a terminal. Any other output clears it. */
export function showProgress(text: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(`\r\x1b[K${printable(text).slice(0, (process.stderr.columns || 80) - 1)}`);
  progressShown = true;
}

function abandonOutput({ code, message }: NodeJS.ErrnoException): never {
  if (code === "EPIPE") process.exit(CLOSED_PIPE);
  warn(`myriad: cannot write the output: ${message}`);
  process.exit(EXIT.badInput);
}

/** A run ends when its results cannot be written. Without stderr it goes on, and keeps its status. */
export function guardOutputs(): void {
  process.stdout.on("error", abandonOutput);
  process.stderr.on("error", () => {});
}

/** Does not return if the text is known to be lost, so that no checkpoint is saved beyond it. */
export function print(text: string): void {
  clearProgress();
  try {
    // Node's stream for files takes a write that a full disk cut short for a success.
    if (fstatSync(1).isFile()) return writeFileSync(1, text);
  } catch (error) {
    abandonOutput(error as NodeJS.ErrnoException);
  }
  process.stdout.write(text);
  if (process.stdout.errored) abandonOutput(process.stdout.errored);
}

export function warn(text: string): void {
  clearProgress();
  process.stderr.write(`${text}\n`);
}

export function complain(diagnostic: Diagnostic): void {
  warn(formatDiagnostic(diagnostic));
}

export function paint(verdict: string, text = verdict): string {
  const colours = process.stdout.isTTY && process.stdout.hasColors();
  return colours && verdict in COLOURS ? `\x1b[${COLOURS[verdict]}m${text}\x1b[0m` : text;
}

/** Says why an operation gave no value, and returns the exit status for that. */
export function reportFailure(reply: Exclude<Reply, { kind: "done" }>): number {
  switch (reply.kind) {
    case "refused":
      complain(reply.diagnostic);
      return EXIT.badInput;
    case "stopped":
      warn(`myriad: stopped: ${reply.reason}`);
      return reply.exhausted === "cancelled" ? EXIT.interrupted : EXIT.unknown;
    case "crashed":
      warn(`myriad: internal error, please report it:\n${reply.details}`);
      return EXIT.internal;
  }
}

/** Aborts on the first Ctrl-C, so that the results so far can still be written. */
export function listenForInterrupt(): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  process.once("SIGINT", () => controller.abort());
  process.once("exit", clearProgress);
  return controller.signal;
}
