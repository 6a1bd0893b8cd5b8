import type { Diagnostic } from "@myriad/core";
import { reportPage, resultHtml } from "@myriad/report";
import { Engine } from "./engine.js";
import type { Entry } from "./schedule.js";
import { reportFailure, showProgress } from "./terminal.js";

/** For the drawings of one result. If they take longer, it is shown without them. */
const LIMITS = { seconds: 20, megabytes: 2048 };

export async function htmlReport(
  found: readonly Entry[],
  errors: readonly Diagnostic[],
  interrupt: AbortSignal,
): Promise<string> {
  const engine = new Engine(LIMITS, interrupt, false);
  const entries = [];
  for (const [at, { result, shows, target }] of found.entries()) {
    showProgress(`drawing ${result.name}`);
    const options = { id: `result-${at + 1}`, shows };
    const reply = target && (await engine.call("illustrate", { target, result, ...options }));
    if (reply?.kind === "crashed") reportFailure(reply);
    const html = reply?.kind === "done" ? reply.value : await resultHtml(result, options);
    entries.push({ result, html });
  }
  engine.stop();
  return reportPage({ entries, errors });
}
