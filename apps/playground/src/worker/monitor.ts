import { readWatches } from "@myriad/checker";
import { LogReader, type TimeUnit } from "@myriad/data-words/logs";
import { formatViolation, Monitor, needsTimes, type Violation } from "@myriad/monitor";
import { piecesOf } from "../bytes.js";
import type { Project } from "../project.js";
import { optionsOf } from "./project.js";

const MOST_LISTED = 20;

export interface LogFindings {
  readonly events: number;
  readonly warnings: readonly string[];
  /** For each property, how often it is violated, and the first few violations. */
  readonly properties: readonly { name: string; count: number; listed: readonly string[] }[];
}

/** Streams a log through the project's `watch` statements. */
export async function monitor(
  { project, log, timeUnit }: { project: Project; log: File; timeUnit: TimeUnit },
  onProgress: (status: string) => void,
): Promise<LogFindings> {
  const watches = readWatches(project.source, optionsOf(project));
  const warnings = [...watches.warnings];
  const warn = (message: string, line?: number): void => {
    if (warnings.length < MOST_LISTED) warnings.push(line ? `line ${line}: ${message}` : message);
  };
  const watcher = new Monitor(watches, { onWarning: warn });
  const listed = new Map(watches.properties.map(({ name }) => [name, [] as string[]]));
  const list = (violation: Violation): void => {
    const own = listed.get(violation.property)!;
    if (own.length < MOST_LISTED) own.push(formatViolation(violation));
  };
  const verbatim = watches.dialect === "qtl";
  const timeLast = log.name.includes(".timed.");
  const isTimed = verbatim ? timeLast : needsTimes(watches);
  if (!isTimed && needsTimes(watches))
    warn("every event has time 0, since the name has no `.timed.`");
  const { events, fields } = watches;
  const reader = new LogReader(
    { file: log.name, events, fields, needsTimes: isTimed, timeUnit, timeLast, verbatim },
    {
      onRecord: (record) => watcher.feedRecord(record).forEach(list),
      onBadLine(error) {
        throw error;
      },
      onTitle: (lines) => warn(`passed over ${lines} line(s) above the header`),
    },
  );
  for await (const piece of piecesOf(log)) {
    reader.push(piece);
    onProgress(`${watcher.summary.events} events`);
  }
  reader.end();
  watcher.finish().forEach(list);
  const { summary } = watcher;
  for (const name of summary.absent) warn(`the event \`${name}\` never occurs`);
  const properties = [...summary.violations].map(([name, count]) => ({
    name,
    count,
    listed: listed.get(name)!,
  }));
  return { events: summary.events, warnings, properties };
}
