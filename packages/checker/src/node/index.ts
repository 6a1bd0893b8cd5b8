import path from "node:path";
import { readSource } from "@myriad/core/node";
import { Document } from "../document.js";
import type { OpenOptions } from "../loader.js";

/** Where the file `from` finds what it imports as `target`. */
export function importPath(target: string, from: string): string {
  return path.isAbsolute(target) ? target : path.join(path.dirname(from), target);
}

/** Opens a file on disk, plain or gzipped. */
export function openFile(file: string, options: Omit<OpenOptions, "read"> = {}): Document {
  const read: OpenOptions["read"] = (target, from) =>
    readSource(importPath(target, from), { tolerant: true });
  return new Document(readSource(file, { tolerant: true }), { ...options, read });
}
