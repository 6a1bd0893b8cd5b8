import * as fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { type DecodeOptions, decodeSource } from "../decode.js";
import { InputError, type Source } from "../diagnostics.js";

const MAX_MEGABYTES = 256;
const MAX_BYTES = MAX_MEGABYTES * 2 ** 20;
const TOO_LARGE = `the file holds more than the limit of ${MAX_MEGABYTES} MB`;

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EEXIST: "part of the path is not a folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it is larger than the system allows",
  EROFS: "the disk is read-only",
};

function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

/** Reads in pieces, since a pipe or a device does not tell its size. */
function readBounded(file: string): Buffer {
  const descriptor = fs.openSync(file, "r");
  try {
    const { size } = fs.fstatSync(descriptor);
    const pieces: Buffer[] = [];
    for (let total = 0; Math.max(size, total) <= MAX_BYTES;) {
      const piece = Buffer.allocUnsafe(Math.max(size - total, 1 << 16));
      const length = fs.readSync(descriptor, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(piece.subarray(0, length));
      total += length;
    }
    throw new InputError(TOO_LARGE, file);
  } finally {
    fs.closeSync(descriptor);
  }
}

function gunzip(file: string, bytes: Buffer): Buffer {
  // Loaded on demand, since every run would otherwise pay for it at start-up.
  const zlib = createRequire(import.meta.url)("node:zlib") as typeof import("node:zlib");
  try {
    return zlib.gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    const damaged = `the gzip data is damaged: ${causeOf(error)}`;
    throw new InputError(error instanceof RangeError ? TOO_LARGE : damaged, file);
  }
}

/** Reads and decodes a text file, plain or gzipped, of at most 256 MB. */
export function readSource(file: string, options?: DecodeOptions): Source {
  let bytes;
  try {
    bytes = readBounded(file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot read the file: ${causeOf(error)}`, file);
  }
  return decodeSource(
    file,
    bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzip(file, bytes) : bytes,
    options,
  );
}

/** Writes a file whole or not at all, and creates its folder. */
export function writeWholeFile(file: string, text: string | Uint8Array): void {
  let draft;
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    // Renaming over a device or a pipe would replace it.
    if (existing !== undefined && !existing.isFile()) return fs.writeFileSync(file, text);
    const target = existing === undefined ? file : fs.realpathSync(file);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    draft = `${target}.${process.pid}.part`;
    fs.writeFileSync(draft, text, { mode: existing?.mode });
    fs.renameSync(draft, target);
  } catch (error) {
    if (draft !== undefined && fs.existsSync(draft)) fs.rmSync(draft);
    throw new InputError(`cannot write the file: ${causeOf(error)}`, file);
  }
}
