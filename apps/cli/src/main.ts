import { InputError } from "@myriad/core";
import { CommanderError } from "commander";
import { createProgram } from "./program.js";
import { complain, EXIT, guardOutputs, reportFailure } from "./terminal.js";

guardOutputs();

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
