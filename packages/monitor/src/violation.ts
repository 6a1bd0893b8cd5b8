import { printable } from "@myriad/core";
import { formatName } from "@myriad/data-words";
import { detach, type LogRecord } from "@myriad/data-words/logs";

/** An event of the log, as a report shows it. */
export interface Sighting {
  /** Its number, counted from 1. */
  readonly event: number;
  /** Its line in the log, if it came from one. */
  readonly line?: number;
  readonly text: string;
}

/** What an operator that counts has seen: `hits` of `total` positions. */
export interface Observation {
  readonly hits: number;
  readonly total: number;
  /** The ratio in the formula. */
  readonly wanted: string;
}

export interface Violation extends Sighting {
  readonly property: string;
  /** The values of the leading `forall` variables. One is absent if endlessly many values violate. */
  readonly bindings: Readonly<Record<string, string>>;
  /** Recent events that the property mentions with these values, in their order. */
  readonly related: readonly Sighting[];
  /** The later event that made it certain, or "end" for the end of the log. */
  readonly settledBy?: Sighting | "end";
  /** The counts of the last operator that counts and had a part in it. */
  readonly observed?: Observation;
}

const MAX_TEXT = 300;

export function sightingOf({ name, values, line, text }: LogRecord, event: number): Sighting {
  const list = values.length === 0 ? "" : `(${values.map((v) => JSON.stringify(v)).join(", ")})`;
  const whole = text ?? formatName(name) + list;
  return {
    event,
    line,
    text: detach(whole.length > MAX_TEXT ? `${whole.slice(0, MAX_TEXT)}…` : whole),
  };
}

/** The share is rounded down, so that a near miss does not look like the objective. */
function formatObservation({ hits, total, wanted }: Observation): string {
  const share = total === 0 ? "" : ` (${Math.floor((100_000 * hits) / total) / 1000}%)`;
  return `observed ${hits} of ${total}${share}, against the ratio ${wanted}`;
}

/** A few lines for people. `verb` says what became of the property. */
export function formatViolation(violation: Violation, verb = "is violated"): string {
  const { property, event, line, bindings, related, settledBy, observed } = violation;
  const values = Object.entries(bindings).map(
    ([name, value]) => `${name} = ${JSON.stringify(value)}`,
  );
  const place = line === undefined ? `event ${event}` : `line ${line} (event ${event})`;
  const shown = new Map(related.map((one) => [one.event, one])).set(event, violation);
  if (typeof settledBy === "object") shown.set(settledBy.event, settledBy);
  const rows = [...shown.values()].sort((left, right) => left.event - right.event);
  const labels = rows.map((row) => `${row.line ?? row.event}`);
  const width = Math.max(...labels.map((label) => label.length));
  const lines = [
    `${property} ${verb} at ${place}${values.length > 0 ? ` for ${values.join(", ")}` : ""}`,
    ...rows.map(
      (row, at) =>
        `  ${row.event === event ? ">" : " "} ${labels[at].padStart(width)} | ${row.text}`,
    ),
  ];
  if (observed !== undefined) lines.push(`    ${formatObservation(observed)}`);
  if (settledBy === "end") lines.push("    certain at the end of the log");
  else if (settledBy !== undefined) {
    lines.push(
      `    certain at ${settledBy.line ? `line ${settledBy.line}` : `event ${settledBy.event}`}`,
    );
  }
  return lines.map(printable).join("\n");
}
