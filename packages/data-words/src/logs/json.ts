import { parseJson } from "@myriad/core";
import { BadLine, fieldOf, type LogOptions, type RecordParser, timeOf } from "./record.js";

/** Every number that is more than a short integer, and some look-alikes in strings. */
const DELICATE = /(?:"\s*:|[,[])\s*((?=-0|-?\d{16}|-?\d+[.eE])[\d.eE+-]+)/g;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;

/** Whether `JSON.parse` may lose the spelling of some number. */
function losesSpelling(text: string): boolean {
  DELICATE.lastIndex = 0;
  for (let match; (match = DELICATE.exec(text));) if (`${+match[1]}` !== match[1]) return true;
  return false;
}

function member(object: object, key: string): unknown {
  if (Object.hasOwn(object, key)) return (object as Record<string, unknown>)[key];
  const wanted = key.toLowerCase();
  return Object.entries(object).find(([other]) => other.toLowerCase() === wanted)?.[1];
}

/** A dot in the path may be part of a key, or lead into an object. */
function lookUp(value: unknown, path: string): unknown {
  if (typeof value !== "object" || value === null) return undefined;
  if (Object.hasOwn(value, path)) return (value as Record<string, unknown>)[path];
  for (let dot = path.indexOf("."); dot >= 0; dot = path.indexOf(".", dot + 1)) {
    const found = lookUp(member(value, path.slice(0, dot)), path.slice(dot + 1));
    if (found !== undefined) return found;
  }
  return member(value, path);
}

function parseObject(text: string): object {
  let value: unknown;
  try {
    value = parseJson(text);
  } catch (error) {
    const hint = "JSON lines have one whole object on each line";
    throw new BadLine(`this is not JSON: ${(error as Error).message}`, undefined, hint);
  }
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value;
  throw new BadLine("this is not a JSON object");
}

export function jsonParser(options: LogOptions): RecordParser {
  const [eventField, timeField] = [fieldOf(options, "event"), fieldOf(options, "time")];
  const paths = new Map(
    options.events.map(({ name, parameters }) => [
      name,
      parameters.map((one) => fieldOf(options, one)),
    ]),
  );
  return (text, line) => {
    const object = parseObject(text);
    let spelled: object | undefined;
    const field = (path: string): string | undefined => {
      let value = lookUp(object, path);
      if (typeof value === "string" || value === undefined) return value;
      if (typeof value === "number") {
        spelled ??= losesSpelling(text)
          ? parseObject(
              text.replace(STRING_OR_NUMBER, (all, number) => (number ? `"${all}"` : all)),
            )
          : object;
        value = lookUp(spelled, path);
      }
      if (typeof value !== "object" || value === null) return `${value}`;
      throw new BadLine(`the field \`${path}\` holds a list or an object, not a value`);
    };
    const required = (path: string): string => {
      const value = field(path);
      if (value !== undefined) return value;
      const hint = `this line has: ${Object.keys(object).slice(0, 12).join(", ")}`;
      throw new BadLine(`the field \`${path}\` is missing`, undefined, hint);
    };
    const name = required(eventField);
    if (name === "" || (name === "null" && lookUp(object, eventField) === null))
      throw new BadLine(`the field \`${eventField}\` is empty`);
    const values = paths.get(name)?.map(required) ?? [];
    return { name, values, time: timeOf(field(timeField), options), line, text };
  };
}
