import type { Source } from "@myriad/core";
import { AREAS } from "../areas/index.js";

/** The name of the format that a file would be read in: `myr`, `qtl`, or that of another tool. */
export function recogniseFormat({ name, text }: Source): string {
  if (/\.qtl(\.gz)?$/i.test(name) || /^[ \t]*prop\s+\w+\s*:/m.test(text)) return "qtl";
  const formats = AREAS.flatMap((area) => area.formats ?? []);
  return formats.find((format) => !format.isFallback && format.recognises(text))?.name ?? "myr";
}
