import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "@myriad/core";
import { readSource } from "@myriad/core/node";

/** Pieces of a log. An empty one means that it has fallen silent for now. */
type Pieces = AsyncGenerator<Uint8Array>;

export const PIECE_BYTES = 1 << 16;

const QUIET_MILLISECONDS = 200;
const SILENCE = new Uint8Array(0);

/** How archives begin, in Latin-1. */
const ARCHIVES = { zip: "PK\x03\x04", bzip2: "BZh91AY", xz: "\xfd7zXZ", zstd: "\x28\xb5\x2f\xfd" };

function refuseArchive(head: Uint8Array, file: string): void {
  const start = String.fromCharCode(...head.subarray(0, 8));
  for (const [name, magic] of Object.entries(ARCHIVES)) {
    if (!start.startsWith(magic)) continue;
    const hint = "only gzip is unpacked; pipe the plain log into `-`";
    throw new InputError(`this is a ${name} archive`, file, hint);
  }
}

function silence(): [Promise<undefined>, NodeJS.Timeout] {
  let timer!: NodeJS.Timeout;
  const quiet = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), QUIET_MILLISECONDS);
  });
  return [quiet, timer];
}

async function* fromFile(file: string, descriptor: number, follow: boolean): Pieces {
  try {
    for (let offset = 0; ;) {
      const piece = Buffer.allocUnsafe(PIECE_BYTES);
      const length = readSync(descriptor, piece);
      offset += length;
      if (length > 0) yield piece.subarray(0, length);
      else if (!follow) return;
      else {
        yield SILENCE;
        await silence()[0];
        const [open, named] = [fstatSync(descriptor), statSync(file, { throwIfNoEntry: false })];
        if (open.size < offset || (open.size === offset && named?.ino !== open.ino)) {
          const hint = "to follow a log across rotations, pipe `tail -F -n +1` into `-`";
          throw new InputError("the log was truncated, moved or replaced", file, hint);
        }
      }
      // Signals are only heard between turns of the event loop.
      await new Promise(setImmediate);
    }
  } finally {
    closeSync(descriptor);
  }
}

async function* fromStream(stream: NodeJS.ReadableStream & { destroy(): void }): Pieces {
  const pieces = stream[Symbol.asyncIterator]() as AsyncIterator<Uint8Array>;
  try {
    for (let next = pieces.next(); ;) {
      const [quiet, timer] = silence();
      const result = await Promise.race([next, quiet]).finally(() => clearTimeout(timer));
      if (result?.done) return;
      yield result?.value ?? SILENCE;
      if (result !== undefined) next = pieces.next();
    }
  } finally {
    stream.destroy();
  }
}

async function* plainPieces(file: string, follow: boolean): Pieces {
  if (file === "-") return yield* fromStream(process.stdin);
  let descriptor;
  try {
    descriptor = openSync(file, "r");
  } catch {
    // It fails in the same way, and words the cause as for any other file.
    readSource(file);
    throw new InputError("cannot read the file", file);
  }
  const status = fstatSync(descriptor);
  if (status.isDirectory()) throw new InputError("cannot read the file: it is a folder", file);
  if (!status.isFIFO()) return yield* fromFile(file, descriptor, follow && status.isFile());
  const { Socket } = await import("node:net");
  yield* fromStream(new Socket({ fd: descriptor, writable: false }));
}

/** The bytes of a file or of standard input, unpacked if they are gzipped. */
export async function* piecesOf(file: string, follow: boolean): Pieces {
  const pieces = plainPieces(file, follow);
  try {
    let head: Uint8Array = SILENCE;
    while (head.length < 2) {
      const { value, done } = await pieces.next();
      if (done) return yield head;
      head = Buffer.concat([head, value]);
      if (value.length === 0) yield SILENCE;
    }
    if (head[0] !== 0x1f || head[1] !== 0x8b) {
      refuseArchive(head, file);
      yield head;
      return yield* pieces;
    }
    if (follow && file !== "-") throw new InputError("a gzipped log cannot be followed", file);
    const [{ createGunzip }, { pipeline }] = [
      await import("node:zlib"),
      await import("node:stream"),
    ];
    const unpacked = createGunzip({ chunkSize: PIECE_BYTES });
    unpacked.write(head);
    yield* fromStream(pipeline(pieces, unpacked, () => {}));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (typeof code !== "string") throw error;
    const what = code.startsWith("Z_") ? "the gzip data is damaged" : "cannot read the file";
    throw new InputError(`${what}: ${message}`, file);
  } finally {
    await pieces.return(undefined);
  }
}
