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

/** The layout that a line near the start of a log shows, if it shows one. */
export function layoutShownBy(text: string, options: LogOptions): Layout | undefined {
  if (/^\s*\{\s*("|$)/.test(text)) return { parse: jsonParser(options), headed: false };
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

/** The layout of a log whose first lines have neither a header nor a declared event with values. */
export function fallbackLayout(lines: readonly string[], options: LogOptions): Layout {
  const best = lines.map((text) => splittings(text, options)[0]);
  const names = options.events.flatMap(({ parameters }) => parameters);
  for (const [separator, fields] of options.verbatim ? [] : best) {
    const has = (name: string): boolean => columnsNamed(fields, fieldOf(options, name)).length > 0;
    if (has("event")) return { parse: headedParser(fields, separator, options), headed: false };
    if (has("time") || names.some(has)) throw noColumn(fields, "event", options);
  }
  const separator = best.find(([, fields]) => fields.length > 1)?.[0] ?? ",";
  return { parse: headlessParser(options.verbatim ? "," : separator, options), headed: false };
}
