import { InputError } from "@myriad/core";

/** A file's bytes, unpacked if they are gzipped. */
export async function* piecesOf(file: File): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  try {
    const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
    const isPacked = first === 0x1f && second === 0x8b;
    const stream = isPacked
      ? file.stream().pipeThrough(new DecompressionStream("gzip"))
      : file.stream();
    const reader = stream.getReader();
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch {
    const hint = "it may be a folder, have changed since it was opened, or hold damaged gzip data";
    throw new InputError("cannot read the file", file.name, hint);
  }
}

/** @throws InputError as soon as there are more than `megabytes`. */
export async function bytesOf(file: File, megabytes: number): Promise<Uint8Array> {
  const pieces = [];
  let length = 0;
  for await (const piece of piecesOf(file)) {
    pieces.push(piece);
    if ((length += piece.length) <= megabytes * 2 ** 20) continue;
    const message = `this holds more than the playground's limit of ${megabytes} MB`;
    throw new InputError(message, file.name, "the command line takes larger files");
  }
  return new Uint8Array(await new Blob(pieces).arrayBuffer());
}
