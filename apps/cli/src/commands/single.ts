import { printable } from "@myriad/core";
import { writeWholeFile } from "@myriad/core/node";
import { Engine } from "../engine.js";
import type { CertifyReport, Operations } from "../operations.js";
import type { Target } from "../targets.js";
import { type LimitOptions, limitsOf } from "../options.js";
import { renderExplanation, renderProcedure } from "../render.js";
import {
  EXIT,
  listenForInterrupt,
  paint,
  print,
  reportFailure,
  showProgress,
} from "../terminal.js";

type Options = LimitOptions & { readonly json?: boolean };

/** Runs one operation, and hands its value to `present`. Returns the exit status. */
async function perform<Name extends keyof Operations>(
  operation: Name,
  argument: Parameters<Operations[Name]>[0],
  options: LimitOptions,
  present: (value: Awaited<ReturnType<Operations[Name]>>) => number | void,
): Promise<number> {
  const engine = new Engine(limitsOf(options), listenForInterrupt(), true);
  const reply = await engine.call(operation, argument, { onProgress: showProgress });
  engine.stop();
  return reply.kind === "done" ? (present(reply.value) ?? EXIT.holds) : reportFailure(reply);
}

const asJson = (fields: object): string => `${JSON.stringify({ version: 1, ...fields })}\n`;

export function explain(
  target: Target | undefined,
  options: Options & { only?: string[] },
): Promise<number> {
  if (target === undefined) {
    return perform("procedures", undefined, options, (procedures) =>
      print(
        options.json
          ? asJson({ procedures })
          : `${procedures.flatMap(renderProcedure).join("\n")}\n`,
      ),
    );
  }
  return perform("explain", { target, only: options.only ?? [] }, options, (checks) =>
    print(options.json ? asJson({ checks }) : checks.map(renderExplanation).join("\n")),
  );
}

export function write(
  request: Parameters<Operations["write"]>[0],
  options: LimitOptions & { output?: string },
): Promise<number> {
  const { output = "-" } = options;
  return perform("write", request, options, (text) =>
    output === "-" ? print(text) : writeWholeFile(output, text),
  );
}

function renderCertification({
  name,
  claim,
  verdict,
  settings,
  certified,
  reason,
  trusts = [],
}: CertifyReport): string {
  const flags = [
    ...Object.entries(settings.constants ?? {}).map(
      ([constant, value]) => `--set ${constant}=${value}`,
    ),
    ...(settings.firstMatch ? ["--first-match"] : []),
  ];
  const lines = [
    `${name}: ${claim}${flags.length > 0 ? `  (with ${flags.join(" ")})` : ""}`,
    certified ? `  The evidence proves that it ${verdict}.` : `  ${reason}`,
    ...(trusts.length > 0 ? [`  It trusts: ${trusts.join(", ")}.`] : []),
  ];
  const label = certified ? paint("holds", "certified") : paint("fails", "not certified");
  return `${label} ${lines.map(printable).join("\n")}\n`;
}

export function certify(
  paths: readonly string[],
  options: Options & { properties?: string },
): Promise<number> {
  const request = {
    files: paths.slice(0, -1),
    evidence: paths[paths.length - 1],
    properties: options.properties,
  };
  return perform("certify", request, options, (report) => {
    print(options.json ? asJson(report) : renderCertification(report));
    return report.certified ? EXIT.holds : EXIT.fails;
  });
}
