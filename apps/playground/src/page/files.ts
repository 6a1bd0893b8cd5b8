import { recogniseFormat } from "@myriad/checker/editing";
import { decodeSource, type Source } from "@myriad/core";
import { bytesOf } from "../bytes.js";

export const MOST_MEGABYTES = 32;

export const isLog = (name: string): boolean =>
  /\.(csv|tsv|jsonl|ndjson|json|log)(\.gz)?$/i.test(name);

const stemOf = (name: string): string => name.replace(/(\.timed)?\.\w+$/, "");

/** Whether a text names a file, as an `import` does. */
export const mentions = ({ text }: Source, { name }: Source): boolean =>
  ['"', "/"].some((before) => text.includes(`${before}${name.replace(/^.*\//, "")}"`));

const isPropertyFile = ({ text }: Source): boolean => /<property-set[\s>]/.test(text);

export const isCompanion = (one: Source, other: Source): boolean =>
  stemOf(one.name) === stemOf(other.name);

/** Of files that belong together, the one to edit. */
export function mainOf(sources: readonly Source[]): Source | undefined {
  const candidates = sources.filter(
    (one) =>
      !isLog(one.name) &&
      !isPropertyFile(one) &&
      !sources.some((other) => other !== one && mentions(other, one)),
  );
  const weight = (source: Source): number =>
    source.name.endsWith(".myr") ? 2 : Number(recogniseFormat(source) !== "myr");
  return candidates.sort((a, b) => weight(b) - weight(a) || b.text.length - a.text.length)[0];
}

/** @throws InputError */
export async function readModel(file: File): Promise<Source> {
  const bytes = await bytesOf(file, MOST_MEGABYTES);
  const { name, text, flaw } = decodeSource(file.name, bytes, { tolerant: true });
  // Some tools' files have comments in any encoding. Elsewhere a wrong guess could merge two names.
  if (flaw && (/^\s*</.test(text) || ["myr", "qtl"].includes(recogniseFormat({ name, text }))))
    throw flaw;
  return { name, text };
}
