import type { Result, Trace } from "@myriad/checker";
import { type Diagnostic, InputError, parseJson, type Source } from "@myriad/core";
import type { Shard } from "../options.js";

/** What `check --json` prints. */
export interface Run {
  readonly version: number;
  readonly shard?: Shard;
  readonly results: readonly Result[];
  readonly errors: readonly Diagnostic[];
}

type Test = (value: unknown) => boolean;

const text: Test = (value) => typeof value === "string";
const count: Test = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const list =
  (item: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(item);
const record =
  (fields: Record<string, Test>): Test =>
  (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(fields).every(([name, test]) => test((value as Record<string, unknown>)[name]));

function isTable(value: unknown): boolean {
  if (!record({ columns: list(text), rows: list(list(text)) })(value)) return false;
  const { columns, rows } = value as NonNullable<Trace["table"]>;
  return columns.length > 0 && rows.every((row) => row.length === columns.length);
}

const isChart = record({
  lifelines: list(text),
  rows: list(record({ lifeline: count, event: optional(text), location: optional(text) })),
  messages: list(
    record({
      label: text,
      from: count,
      towards: count,
      to: (to) => count(to) || to === "lost" || to === "pending",
    }),
  ),
  loop: optional(count),
  omitted: count,
});

const isResult = record({
  file: text,
  name: text,
  claim: text,
  method: text,
  verdict: (verdict) => verdict === "holds" || verdict === "fails" || verdict === "unknown",
  milliseconds: count,
  value: optional((value) => typeof value === "number" || text(value) || list(text)(value)),
  reason: optional(text),
  trusts: optional(list(text)),
  witness: optional(
    record({
      summary: text,
      word: optional(text),
      table: optional(isTable),
      chart: optional(isChart),
      tree: optional(record({ labels: list(text), parents: list(Number.isSafeInteger) })),
    }),
  ),
});

const isRun = record({
  version: (version) => version === 1,
  shard: optional(record({ index: count, count })),
  results: list(isResult),
  errors: list(
    record({
      message: text,
      hint: optional(text),
      file: optional(text),
      line: optional(count),
      column: optional(count),
      excerpt: optional(list(text)),
    }),
  ),
});

function parseRun(json: string): Run | undefined {
  try {
    const run: unknown = parseJson(json);
    return isRun(run) ? (run as Run) : undefined;
  } catch {
    return undefined;
  }
}

/** A file holds one run, or one on each line. */
export function parseRuns({ name: file, text }: Source): Run[] {
  const whole = parseRun(text);
  if (whole !== undefined) return [whole];
  if (text.trim() === "") throw new InputError("the file is empty", file, "did its job finish?");
  return text.split("\n").flatMap((line, at) => {
    const run = line.trim() === "" ? [] : parseRun(line);
    if (run !== undefined) return run;
    throw new InputError(`line ${at + 1} is not what \`myriad check --json\` prints`, file);
  });
}
