import { readFileSync, statSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { formatMyr } from "@myriad/checker/editing";
import { decodeSource, InputError, printable } from "@myriad/core";
import { readSource, writeWholeFile } from "@myriad/core/node";
import { complain, EXIT, print } from "../terminal.js";

/** A text in the encoding of the file that it replaces, with the same mark and line ends. */
function encodedLike(original: Buffer, file: string, text: string): Buffer {
  const [first, second] = original;
  if (first === 0x1f && second === 0x8b)
    throw new InputError("a gzipped file cannot be formatted in place", file);
  const isBigEndian = first === 0xfe || first === 0;
  const encoding = isBigEndian || first === 0xff || second === 0 ? "utf16le" : "utf8";
  const before = (isBigEndian ? Buffer.from(original).swap16() : original).toString(encoding);
  const mark = before.startsWith("\uFEFF") ? "\uFEFF" : "";
  const bytes = Buffer.from(
    mark + text.replaceAll("\n", /\r\n/.test(before) ? "\r\n" : "\n"),
    encoding,
  );
  return isBigEndian ? bytes.swap16() : bytes;
}

/** Returns whether the file was not formatted before. */
async function formatOne(file: string, onlyCheck: boolean): Promise<boolean> {
  const source =
    file === "-" ? decodeSource("<stdin>", await buffer(process.stdin)) : readSource(file);
  const text = formatMyr(source);
  const differs = text !== source.text;
  if (!onlyCheck && (file === "-" || !statSync(file).isFile())) print(text);
  else if (differs) {
    if (!onlyCheck) writeWholeFile(file, encodedLike(readFileSync(file), file, text));
    print(`${printable(source.name)}\n`);
  }
  return differs;
}

/** Returns the exit status. A file with a fault is left as it is, and the others are still done. */
export async function format(
  files: readonly string[],
  { check = false }: { readonly check?: boolean },
): Promise<number> {
  let status = EXIT.holds;
  for (const file of files) {
    try {
      if ((await formatOne(file, check)) && check) status ||= EXIT.fails;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      complain(error.diagnostic);
      status = EXIT.badInput;
    }
  }
  return status;
}
