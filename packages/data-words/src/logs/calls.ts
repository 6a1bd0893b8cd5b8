import { InputError, type Source } from "@myriad/core";
import type { Nesting } from "../nested.js";
import { type DataValue, dataValue } from "../values.js";
import type { DataEvent, Word } from "../words.js";
import { numberIn, textOf } from "./numerals.js";
import { LogReader } from "./reader.js";
import type { LogOptions, LogRecord } from "./record.js";

export interface TraceOptions extends Pick<LogOptions, "events" | "fields"> {
  /** The nesting whose first call and first return stand for the spans of a Trace Event file. */
  readonly nesting?: Nesting;
  /** The `tid`, or `pid:tid`, to take from a Trace Event file that has several. */
  readonly thread?: string;
}

/** A number, if the text is its plain spelling. So two texts are equal exactly if their values are. */
function valueOf(text: string): DataValue {
  const number = numberIn(text);
  return number !== undefined && textOf(dataValue(number)) === text ? dataValue(number) : text;
}

const simplified = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

/** A misspelt call would pass for another event, and shift the matching of all that follows. */
function readRecords({ name: file, text }: Source, { events, fields }: TraceOptions): Word {
  const word: DataEvent[] = [];
  const declared = new Set(events.map(({ name }) => name));
  const similar = new Map(events.map(({ name }) => [simplified(name), name]));
  const onRecord = ({ name, values }: LogRecord): void => {
    const meant = declared.has(name) ? undefined : similar.get(simplified(name));
    if (meant !== undefined)
      throw new InputError(
        `\`${name}\` is not declared, but \`${meant}\` is`,
        undefined,
        "correct the log, or declare this event too",
      );
    word.push({ name, values: declared.has(name) ? values.map(valueOf) : [] });
  };
  const reader = new LogReader({ file, events, fields }, { onRecord });
  reader.push(new TextEncoder().encode(text));
  reader.end();
  if (declared.size > 0 && word.length > 0 && !word.some(({ name }) => declared.has(name)))
    throw new InputError("none of its events is declared", file, "is the column `event` missing?");
  return word;
}

interface Entry {
  readonly ph: string;
  readonly name?: unknown;
  readonly ts: number;
  readonly dur?: number;
  readonly pid?: unknown;
  readonly tid?: unknown;
}

function entriesIn({ name: file, text }: Source): Entry[] {
  // A program that is stopped may leave the list open, which the format allows.
  const closed =
    /^\s*\[/.test(text) && !text.trimEnd().endsWith("]")
      ? `${text.trimEnd().replace(/,$/, "")}]`
      : text;
  let parsed;
  try {
    parsed = JSON.parse(closed) as { traceEvents?: unknown };
  } catch (error) {
    const start = Math.min(
      Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? NaN),
      text.length,
    );
    throw new InputError(
      "this is not valid JSON",
      start >= 0 ? { source: { name: file, text }, start, end: start + 1 } : file,
    );
  }
  const list = parsed.traceEvents ?? parsed;
  if (!Array.isArray(list)) throw new InputError("`traceEvents` is no list", file);
  return (list as (Entry | null)[]).filter((entry, at): entry is Entry => {
    const fault = (what: string): InputError =>
      new InputError(`trace event ${at + 1} has no ${what}`, file);
    if (typeof entry?.ph !== "string") throw fault("phase `ph`");
    if (!/^[BEXiI]$/.test(entry.ph)) return false;
    if (typeof entry.ts !== "number") throw fault("time `ts`");
    if (entry.ph !== "E" && typeof entry.name !== "string") throw fault("`name`");
    if (entry.dur !== undefined && !(typeof entry.dur === "number" && entry.dur >= 0))
      throw fault("valid `dur`");
    return true;
  });
}

function ofOneThread(entries: readonly Entry[], file: string, thread?: string): Entry[] {
  const idOf = ({ pid = 0, tid = 0 }: Entry): string => `${pid}:${tid}`;
  const own = entries.filter(
    (one) => thread === undefined || [idOf(one), `${one.tid}`].includes(thread),
  );
  const count = new Set(own.map(idOf)).size;
  if (count === 1 || (count === 0 && thread === undefined)) return own;
  const known = [...new Set(entries.map(idOf))];
  const hint = `choose one, as in \`thread "${known[0]}"\`; the file has ${known.slice(0, 8).join(", ")}${known.length > 8 ? ", …" : ""}`;
  throw new InputError(
    count === 0 ? `the trace has no thread ${thread}` : "the trace has several threads",
    file,
    hint,
  );
}

/** Times are in microseconds, and compared in nanoseconds, so that sums are exact. */
const nanoseconds = (time: number): number => Math.round(time * 1000);

function readSpans(source: Source, { events, nesting, thread }: TraceOptions): Word {
  if (nesting === undefined)
    throw new InputError("a trace of calls needs a `nesting` before it", source.name);
  const { calls, returns } = nesting;
  const arities = new Map(events.map(({ name, parameters }) => [name, parameters.length]));
  const word: DataEvent[] = [];
  const add = (name: string, span: string): void => {
    const arity = arities.get(name) ?? 0;
    if (arity > 1)
      throw new InputError(
        `\`${name}\` has ${arity} values, but a trace event has only its name`,
        source.name,
      );
    word.push({ name, values: arity === 1 ? [span] : [] });
  };
  const entries = ofOneThread(entriesIn(source), source.name, thread);
  const origin = entries.reduce((least, { ts }) => Math.min(least, ts), Infinity);
  const startOf = ({ ts }: Entry): number => nanoseconds(ts - origin);
  /** The open spans. One that a later entry closes has no end yet. */
  const open: { readonly name: string; readonly end?: number }[] = [];
  const closeUntil = (time: number): void => {
    while ((open.at(-1)?.end ?? NaN) <= time) add(returns[0], open.pop()!.name);
  };
  // Of complete events that start together the longest is the outermost. Others keep their order.
  const byLength = entries
    .filter(({ ph }) => ph === "X")
    .sort((a, b) => startOf(b) - startOf(a) || (a.dur ?? Infinity) - (b.dur ?? Infinity) || 0);
  for (const listed of entries.toSorted((a, b) => startOf(a) - startOf(b))) {
    const entry = listed.ph === "X" ? byLength.pop()! : listed;
    const { ph, dur } = entry;
    const name = typeof entry.name === "string" ? entry.name : "";
    const end = ph === "X" && dur !== undefined ? startOf(entry) + nanoseconds(dur) : undefined;
    closeUntil(startOf(entry));
    const outer = open.at(-1);
    // Producers round both the start and the length, so a span may stick out by a microsecond.
    if (outer?.end !== undefined && (ph === "E" || end! > outer.end + nanoseconds(1)))
      throw new InputError(
        `at time ${entry.ts}, \`${name}\` overlaps \`${outer.name}\` without lying inside it`,
        source.name,
      );
    if (ph === "E") add(returns[0], open.pop()?.name ?? name);
    else if (/i/i.test(ph)) {
      if ([...calls, ...returns].includes(name))
        throw new InputError(
          `the instant event \`${name}\` is named like a call or return`,
          source.name,
        );
      add(name, name);
    } else {
      add(calls.includes(name) ? name : calls[0], name);
      open.push({ name, end });
    }
  }
  closeUntil(Infinity);
  return word;
}

/**
 * Reads a whole log as a word: a table or JSON lines, as `LogReader` does, or the calls of one thread in
 * the Trace Event format of Chrome, Perfetto and clang. An event that is not declared has no values.
 *
 * @throws InputError
 */
export function readTrace(source: Source, options: TraceOptions): Word {
  if (source.flaw) throw source.flaw;
  if (!/\S/.test(source.text)) throw new InputError("the file is empty", source.name);
  const isSpans =
    /^\s*[[{]/.test(source.text) &&
    (/"traceEvents"\s*:/.test(source.text) ||
      (/^\s*\[/.test(source.text) && /"ph"\s*:/.test(source.text)));
  if (isSpans) return readSpans(source, options);
  if (options.thread !== undefined)
    throw new InputError("only a Trace Event file has threads to choose from", source.name);
  return readRecords(source, options);
}
