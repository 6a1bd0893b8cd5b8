import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { Script } from "node:vm";
import type * as Bundle from "./bundle.js";

function readIfThere(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

/**
 * Runs the bundle in `folder` with the bytecode that the build left beside it, which halves the time
 * to a first verdict. V8 ignores bytecode from another version of itself, and compiles as usual.
 */
export function load(folder: string): typeof Bundle & { readonly script: Script } {
  const filename = path.join(folder, "bundle.js");
  const cachedData = readIfThere(path.join(folder, "bundle.bytecode"));
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  const loaded = { exports: {} as typeof Bundle };
  // A script has no `import()` of its own.
  const importModule = (name: string): Promise<unknown> => import(name);
  script.runInThisContext()(loaded, createRequire(filename), filename, importModule);
  return { start: loaded.exports.start, script };
}
