#!/usr/bin/env node
import { InputError } from "@myriad/core";
import { CommanderError } from "commander";
import { createProgram } from "./program.js";
import { complain, EXIT, reportFailure, warn } from "./terminal.js";

const CLOSED_PIPE = 141;

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit(CLOSED_PIPE);
  warn(`myriad: cannot write the output: ${error.message}`);
  process.exit(EXIT.badInput);
});

function statusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.badInput;
  if (!(error instanceof InputError)) {
    return reportFailure({ kind: "crashed", details: (error as Error).stack ?? `${error}` });
  }
  complain(error.diagnostic);
  return EXIT.badInput;
}

createProgram((status) => (process.exitCode = status))
  .parseAsync()
  .catch((error) => (process.exitCode = statusOf(error)));
