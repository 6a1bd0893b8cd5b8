import { InputError } from "@myriad/core";
import { jsonParser } from "./json.js";
import { BadLine, fieldOf, type LogOptions, type RecordParser } from "./record.js";
import {
  columnsNamed,
  headedParser,
  headlessParser,
  noColumn,
  SEPARATORS,
  splitFields,
} from "./table.js";

export interface Layout {
  readonly parse: RecordParser;
  /** Whether the line that showed it is a header, so that those above are a title. */
  readonly headed: boolean;
}

/** The ways to split a line, those with more fields first. */
function splittings(text: string, { verbatim }: LogOptions): [string, string[]][] {
  return SEPARATORS.map((separator): [string, string[]] => {
    try {
      return [separator, splitFields(text, separator, verbatim)];
    } catch (error) {
      if (error instanceof BadLine) return [separator, []];
      throw error;
    }
  }).sort(([, left], [, right]) => right.length - left.length);
}

function jsonList(): InputError {
  const hint = "write one object on each line, as `jq -c '.[]'` does";
  return new InputError("this is a JSON list, not JSON lines", undefined, hint);
}

/** The layout that a line near the start of a log shows, if it shows one. */
export function layoutShownBy(text: string, options: LogOptions): Layout | undefined {
  if (/^\s*\{\s*("|$)/.test(text)) return { parse: jsonParser(options), headed: false };
  if (/^\s*\[\s*\{\s*"/.test(text)) throw jsonList();
  const { events, verbatim } = options;
  for (const [separator, fields] of splittings(text, options)) {
    const has = (name: string): boolean => columnsNamed(fields, fieldOf(options, name)).length > 0;
    const event = events.find(({ name }) => name === fields[0]);
    const isHeader = !event || (event.parameters.length > 0 && event.parameters.every(has));
    if (!verbatim && has("event") && isHeader) {
      const isTitle =
        fields.filter(Boolean).length === 1 && events.some((e) => e.parameters.length > 0);
      if (!isTitle) return { parse: headedParser(fields, separator, options), headed: true };
    }
    // A name alone does not show the separator.
    if (event && fields.length > 1)
      return { parse: headlessParser(separator, options), headed: false };
  }
  return undefined;
}

/** Refuses a header without the event's column, which would pass for an undeclared event. */
export function refuseHeader(text: string, options: LogOptions): void {
  if (text.trim() === "[") throw jsonList();
  const names = ["time", ...options.events.flatMap(({ parameters }) => parameters)];
  const [[, fields]] = splittings(text, options);
  if (
    options.verbatim ||
    fields.length < 2 ||
    options.events.some(({ name }) => name === fields[0])
  )
    return;
  if (names.some((name) => columnsNamed(fields, fieldOf(options, name)).length > 0)) {
    throw noColumn(fields, "event", options);
  }
}

/** The layout of a log whose first lines have neither a header nor a declared event with values. */
export function fallbackLayout(lines: readonly string[], options: LogOptions): Layout {
  const best = options.verbatim ? [] : lines.map((text) => splittings(text, options)[0]);
  const [separator = ","] = best.find(([, fields]) => fields.length > 1) ?? [];
  const header = best[0]?.[1] ?? [];
  const parse =
    columnsNamed(header, fieldOf(options, "event")).length > 0
      ? headedParser(header, separator, options)
      : headlessParser(separator, options);
  return { parse, headed: false };
}
