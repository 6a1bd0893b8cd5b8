import path from "node:path";
import { readSource } from "@myriad/core/node";
import { Document, type OpenOptions } from "../document.js";

/** Opens a file on disk, plain or gzipped. Its imports are relative to it. */
export function openFile(file: string, options: Omit<OpenOptions, "read"> = {}): Document {
  return new Document(readSource(file), {
    ...options,
    read: (target, from) =>
      readSource(path.isAbsolute(target) ? target : path.join(path.dirname(from), target)),
  });
}
