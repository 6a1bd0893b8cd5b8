import { asExhaustion, type Diagnostic, InputError, type Source } from "@myriad/core";
import { readWatches } from "../areas/monitoring/public.js";
import { Document } from "../document.js";
import type { OpenOptions } from "../loader.js";
import { scan, type Stretch } from "./lexemes.js";
import { recogniseFormat } from "./recognise.js";

/** A complaint, with the stretch of the edited text to underline. */
export interface Fault extends Stretch {
  /** With its hint, and with its place if that is in another file. */
  readonly message: string;
}

function stretchOf(text: string, { line = 1, column = 1, excerpt }: Diagnostic): Stretch {
  const breaks = /\r\n?|\n/g;
  let start = 0;
  for (let at = 1; at < line && breaks.test(text); at++) start = breaks.lastIndex;
  // Columns count characters, and offsets count UTF-16 units.
  for (let at = 1; at < column; at++) start += text.codePointAt(start)! > 0xffff ? 2 : 1;
  return { start, end: Math.min(text.length, start + (excerpt?.[1].trim().length ?? 0)) };
}

function faultOf({ name, text }: Source, diagnostic: Diagnostic): Fault {
  const { file = name, line, column, hint } = diagnostic;
  const message = hint === undefined ? diagnostic.message : `${diagnostic.message}\n${hint}`;
  if (file === name) return { ...stretchOf(text, diagnostic), message };
  const base = file.replace(/^.*[/\\]/, "");
  const { start = 0, end = 0 } =
    scan(text).find((one) => one.kind === "string" && one.text.endsWith(`${base}"`)) ?? {};
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  return { start, end, message: `${place}: ${message}` };
}

/** The first fault of a file, if it has one. No claim is decided. */
export function diagnose(source: Source, options: OpenOptions = {}): Fault | undefined {
  if (!/\S/.test(source.text)) return undefined;
  try {
    if (recogniseFormat(source) === "qtl") readWatches(source);
    else new Document(source, options);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return faultOf(source, error.diagnostic);
    const exhaustion = asExhaustion(error);
    if (exhaustion === undefined) throw error;
    return faultOf(source, { message: exhaustion.message });
  }
}
