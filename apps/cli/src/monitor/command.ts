import { type Command, InvalidArgumentError, Option } from "commander";
import { withReading, withReport } from "../options.js";
import { monitor, type MonitorFlags } from "./run.js";

function encoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new InvalidArgumentError("It must be an encoding such as utf-8 or windows-1252.");
  }
}

export function addMonitorCommand(program: Command, finish: (status: number) => void): void {
  // These flags take the same values as those of `check`.
  const { options } = withReport(withReading(program.createCommand()));
  const shared = (flag: string, description?: string): Option => {
    const option = options.find(({ long }) => long === flag)!;
    option.description = description ?? option.description;
    return option;
  };
  const unit = new Option("--time-unit <unit>", "of times that are numbers (default: s)");
  program
    .command("monitor")
    .description("check an event log against the properties of a .myr or QTL file")
    .argument("<spec>", "a .myr file with watch statements, or a .qtl file")
    .argument("<log>", "CSV, TSV or JSON lines, plain or gzipped; - is standard input")
    .option("--follow", "keep reading as the log grows, until interrupted")
    .option("--open-ended", "list what is unmet at the end as pending, not as violated")
    .option("--skip-bad-lines", "count and report lines that cannot be used, and go on")
    .option("--encoding <name>", "of the log (default: UTF-8 or UTF-16)", encoding)
    .addOption(unit.choices(["s", "ms", "us", "ns"]))
    .option("--timed", "without a header, the last field is the time")
    .option("--checkpoint <file>", "save the state there, and resume from it")
    .addOption(shared("--shard", "watch only the i-th of n slices of the values"))
    .addOption(shared("--set"))
    .addOption(shared("--first-match"))
    .addOption(shared("--json", "print a line of JSON for each violation"))
    .addOption(shared("--junit"))
    .action(async (spec: string, log: string, flags: MonitorFlags) =>
      finish(await monitor(spec, log, flags)),
    );
}
