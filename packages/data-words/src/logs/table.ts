import { didYouMean, InputError } from "@myriad/core";
import { BadLine, fieldOf, type LogOptions, type RecordParser, timeOf } from "./record.js";

export const SEPARATORS = [",", "\t", ";", "|"];

/** Thrown for a record whose quoted field goes on in the next line. */
export class OpenQuote extends BadLine {}

const isPadding = (code: number): boolean => code === 32 || code === 160 || code === 9;

/** Unless the table is verbatim, spaces around a field are no part of it. */
export function splitFields(text: string, separator: string, verbatim = false): string[] {
  const fields: string[] = [];
  for (let start = 0; ;) {
    let end = text.indexOf(separator, start);
    if (end < 0) end = text.length;
    while (!verbatim && start < end && isPadding(text.charCodeAt(start))) start++;
    if (start < end && text.charCodeAt(start) === 34) {
      let close = text.indexOf('"', start + 1);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      if (close < 0) throw new OpenQuote("a quote is never closed");
      end = text.indexOf(separator, close);
      if (end < 0) end = text.length;
      if (text.slice(close + 1, end).trim() !== "") {
        throw new BadLine(
          "a field goes on after its closing quote",
          undefined,
          'write a quote in a field as ""',
        );
      }
      fields.push(text.slice(start + 1, close).replaceAll('""', '"'));
    } else {
      let stop = end;
      while (!verbatim && stop > start && isPadding(text.charCodeAt(stop - 1))) stop--;
      fields.push(text.slice(start, stop));
    }
    if (end === text.length) return fields;
    start = end + 1;
  }
}

const isEmpty = (field: string): boolean => field === "";
const folded = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

/** The columns with a name, or else those that have it in another letter case or spacing. */
export function columnsNamed(header: readonly string[], name: string): number[] {
  const where = (test: (title: string) => boolean): number[] =>
    header.flatMap((title, at) => (test(title) ? at : []));
  const exact = where((title) => title === name);
  return exact.length > 0 ? exact : where((title) => folded(title) === folded(name));
}

export function noColumn(header: readonly string[], name: string, options: LogOptions): InputError {
  const field = fieldOf(options, name);
  const hint =
    didYouMean(field, header) ??
    `the header has: ${header.slice(0, 12).join(", ")}; choose one with log { ${name} = "..." }`;
  return new InputError(`the log has no column \`${field}\``, undefined, hint);
}

/** Where a comma is no separator, it may be the decimal mark of a time. */
function timeIn(
  field: string | undefined,
  separator: string,
  options: LogOptions,
): bigint | undefined {
  return timeOf(separator === ";" ? field?.replace(/^(\d+),(\d+)$/, "$1.$2") : field, options);
}

export function headedParser(
  header: readonly string[],
  separator: string,
  options: LogOptions,
): RecordParser {
  const column = (name: string): number | undefined => {
    const [first, second] = columnsNamed(header, fieldOf(options, name));
    if (second === undefined) return first;
    throw new InputError(`the header has the column \`${header[second]}\` twice`);
  };
  const [eventColumn, timeColumn] = [column("event")!, column("time")];
  if (timeColumn === undefined && options.needsTimes) throw noColumn(header, "time", options);
  const events = new Map(
    options.events.map(({ name, parameters }) => [
      name,
      { parameters, columns: parameters.map(column) },
    ]),
  );
  return (text, line) => {
    const fields = splitFields(text, separator);
    const name = fields[eventColumn];
    if (!name && fields.every(isEmpty)) return undefined;
    if (fields.length > header.length && !fields.slice(header.length).every(isEmpty)) {
      const counts = `${fields.length} fields, but the header has ${header.length}`;
      throw new BadLine(
        `this line has ${counts}`,
        undefined,
        "quote a field that holds the separator",
      );
    }
    if (!name) throw new BadLine(`the field \`${header[eventColumn]}\` is empty`);
    // Files that were joined end to end repeat their header.
    if (name === header[eventColumn] && header.every((title, at) => title === fields[at]))
      return undefined;
    const event = events.get(name);
    const values = event?.columns.map((at, index) => {
      if (at === undefined) throw noColumn(header, event.parameters[index], options);
      if (at < fields.length) return fields[at];
      throw new BadLine(`this line ends before the field \`${header[at]}\``);
    });
    const time =
      timeColumn === undefined ? undefined : timeIn(fields[timeColumn], separator, options);
    return { name, values: values ?? [], time, line, text };
  };
}

export function headlessParser(separator: string, options: LogOptions): RecordParser {
  const { verbatim, timeLast } = options;
  if (options.needsTimes && !timeLast) {
    const hint =
      "add a header with a column for it, or put it last and `.timed.` in the file's name";
    throw new InputError("a property has a time bound, but the log has no time", undefined, hint);
  }
  const arities = new Map(options.events.map(({ name, parameters }) => [name, parameters.length]));
  return (text, line) => {
    const fields = splitFields(text, separator, verbatim);
    const name = fields[0];
    if (name === "" && fields.every(isEmpty)) return undefined;
    // A spreadsheet fills short rows up with empty fields.
    const width = verbatim ? Infinity : 1 + (arities.get(name) ?? 0) + (timeLast ? 1 : 0);
    while (fields.length > width && fields[fields.length - 1] === "") fields.pop();
    const time = timeLast
      ? timeIn(fields.length > 1 ? fields.pop() : "", separator, options)
      : undefined;
    return { name, values: fields.slice(1), time, line, text };
  };
}
