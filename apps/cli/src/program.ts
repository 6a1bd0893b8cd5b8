import { xpathChecks, type XPathQuestion } from "@myriad/checker";
import { Command, Option } from "commander";
import manifest from "../package.json" with { type: "json" };
import { check, type CheckOptions } from "./commands/check.js";
import { refuseOverwriting } from "./findings.js";
import { addMonitorCommand } from "./monitor/command.js";
import { certify, explain, write } from "./commands/single.js";
import type { Target } from "./targets.js";
import {
  port,
  settingsOf,
  withClaims,
  withLimits,
  withOutputs,
  withReading,
  withReport,
} from "./options.js";

type Options = CheckOptions & {
  readonly includes?: boolean;
  readonly to?: string;
  readonly output?: string;
};

function targetOf(file: string, options: Options): Target {
  return { file, ...settingsOf(options), claims: options.claim, properties: options.properties };
}

/** The commands and their flags. `finish` receives the exit status of the one that runs. */
export function createProgram(finish: (status: number) => void): Command {
  const program = new Command("myriad")
    .description(
      "Verifies systems with unboundedly many ids: holds, fails or unknown, with evidence.",
    )
    .version(manifest.version)
    .exitOverride();
  const command = (usage: string, description: string): Command =>
    program.command(usage).description(description);
  const writing = (usage: string, description: string): Command =>
    withReading(command(usage, description)).option(
      "-o, --output <file>",
      "where to write (default: stdout)",
    );
  const writeAs =
    (formatOf: (options: Options) => string) =>
    async (file: string, model: string | undefined, options: Options): Promise<void> =>
      finish(
        await write({ target: targetOf(file, options), model, format: formatOf(options) }, options),
      );

  withReport(
    withReading(
      withClaims(
        command("check <files...>", "decide the claims of .myr files, or claims about models"),
      ),
    ),
  ).action(async (files: string[], options: Options) =>
    finish(
      await check(
        files.map((file) => targetOf(file, options)),
        options,
      ),
    ),
  );

  withReport(
    withReading(
      command("compare <a> <b>", "decide whether two model files have the same behaviours"),
    ),
  )
    .option("--includes", "ask only whether every behaviour of a is one of b")
    .action(async (file: string, other: string, options: Options) => {
      const against = {
        file: other,
        relation: options.includes ? "inclusion" : "equivalence",
      } as const;
      finish(await check([{ ...targetOf(file, options), against }], options));
    });

  withOutputs(
    withLimits(
      command(
        "xpath <query> [other]",
        "decide whether an XPath query can match, or selects only what the other does",
      ),
    ),
  )
    .option("--dtd <file>", "consider only the documents that are valid for this DTD")
    .option("--equivalent", "also ask whether the other selects only what the query does")
    .option("--document <file>", "ask instead whether the query matches this XML document")
    .option("--certify", "have the independent checker confirm each verdict")
    .action(async (query: string, other: string | undefined, options: Options & XPathQuestion) => {
      const text = xpathChecks({
        ...options,
        queries: other === undefined ? [query] : [query, other],
      });
      refuseOverwriting([options.dtd ?? [], options.document ?? []].flat(), options);
      finish(await check([{ file: "xpath", text }], { ...options, jobs: 1 }));
    });

  withLimits(
    command(
      "certify <file> <evidence...>",
      "check an evidence file; for a comparison, name both files before it",
    ),
  )
    .option("--properties <file>", "the property file that the evidence is about")
    .option("--json", "print one JSON object")
    .action(async (file: string, rest: string[], options: Options) =>
      finish(await certify([file, ...rest], options)),
    );

  withReading(
    withClaims(
      command("explain [file]", "say which procedure decides each claim, or list all procedures"),
    ),
  )
    .option("--json", "print one JSON object")
    .action(async (file: string | undefined, options: Options) =>
      finish(await explain(file === undefined ? undefined : targetOf(file, options), options)),
    );

  writing("draw <file> [name]", "draw a model, or the chart or tree of a check's witness")
    .addOption(
      new Option("--to <format>", "default: dot for a .dot or .gv output, else svg").choices([
        "svg",
        "dot",
      ]),
    )
    .action(writeAs(({ to, output = "" }) => to ?? (/\.(dot|gv)$/i.test(output) ? "dot" : "svg")));

  writing("convert <file> [name]", "write a model in another format")
    .requiredOption("--to <format>", "myr, ralib, spec, lola, timbuk, hoa or dot")
    .action(writeAs(({ to }) => to!));

  writing("tests <file> [name]", "print words that fire every transition, as JSON lines").action(
    writeAs(() => "tests"),
  );

  addMonitorCommand(program, finish);

  // The commands below load their code only when they run, to keep every other start short.
  withOutputs(
    command("merge <files...>", "join the JSON results of several runs or shards"),
  ).action(async (files: string[], options: Options) =>
    finish(await (await import("./commands/merge.js")).merge(files, options)),
  );

  command("fmt <files...>", "format .myr files in place; - is standard input")
    .option("--check", "only list the files that would change, and fail if there are any")
    .action(async (files: string[], options: { check?: boolean }) =>
      finish(await (await import("./commands/format.js")).format(files, options)),
    );

  command("lsp", "serve an editor over standard input and output")
    .addOption(new Option("--stdio").hideHelp())
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(async () => (await import("./lsp/server.js")).serveEditor(manifest.version));

  command("playground", "serve the playground to a browser on this machine")
    .option("--port <number>", "default: 7331, or any free one if that is taken", port)
    .option("--export <folder>", "write it as a static site instead")
    .action(async (options: { port?: number; export?: string }) =>
      (await import("./playground/command.js")).playground(options),
    );

  return program;
}
