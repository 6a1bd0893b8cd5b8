import { InputError } from "@myriad/core";
import { parseTime, type TimeUnit } from "./time.js";

/** One event of a log. */
export interface LogRecord {
  readonly name: string;
  /** In the order of the event's parameters. */
  readonly values: readonly string[];
  /** In ticks. */
  readonly time?: bigint;
  readonly line?: number;
  /** As it stands in the log. */
  readonly text?: string;
}

/** What to expect of a log. */
export interface LogOptions {
  /** For messages. */
  readonly file?: string;
  readonly events: readonly { readonly name: string; readonly parameters: readonly string[] }[];
  /** For `event`, `time` or a parameter, the field that holds it. @defaultValue its own name */
  readonly fields?: Readonly<Record<string, string>>;
  /** Whether every record must have a time. @defaultValue false */
  readonly needsTimes?: boolean;
  /** Of times that are numbers. @defaultValue "s" */
  readonly timeUnit?: TimeUnit;
  /** Whether the last field of a table without a header is the time. @defaultValue false */
  readonly timeLast?: boolean;
  /** As DejaVu reads it: there is no header, and spaces and empty fields count. @defaultValue false */
  readonly verbatim?: boolean;
  /** @defaultValue UTF-8 or UTF-16, recognised by content */
  readonly encoding?: string;
}

/** Turns the text of one record into an event. `undefined` is a record that holds none. */
export type RecordParser = (text: string, line: number) => LogRecord | undefined;

/** A fault of one line, after which the log can be read on. */
export class BadLine extends InputError {}

/** The same complaint, about a line of a log. */
export function atLine(
  error: InputError,
  file: string | undefined,
  line: number | undefined,
): InputError {
  Object.assign(error.diagnostic, { file, line });
  return error;
}

export function fieldOf({ fields = {} }: LogOptions, name: string): string {
  return Object.hasOwn(fields, name) ? fields[name] : name;
}

/** A time that no property needs may be missing or illegible. */
export function timeOf(text: string | undefined, options: LogOptions): bigint | undefined {
  const time = text ? parseTime(text, options.timeUnit) : undefined;
  if (time !== undefined || !options.needsTimes) return time;
  if (!text) throw new BadLine(`the time \`${fieldOf(options, "time")}\` is missing`);
  const ambiguous = /^\d\d?[/-]\d\d?[/-]\d/.test(text)
    ? ": day and month could be either way round"
    : "";
  const hint = "write seconds, or a stamp such as 2026-03-01T10:00:00Z";
  throw new BadLine(`cannot read the time \`${text.slice(0, 80)}\`${ambiguous}`, undefined, hint);
}
