import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** Without these a browser withholds the shared memory that Z3 needs. */
export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/** For each name of the site, its file. The solvers are those that the command itself uses. */
export function siteFiles(): Map<string, string> {
  const built = fileURLToPath(new URL("./playground", import.meta.url));
  const { resolve } = createRequire(import.meta.url);
  const solvers = [
    resolve("highs/runtime"),
    resolve("z3-solver/build/z3-built.js"),
    resolve("z3-solver/build/z3-built.wasm"),
  ];
  const files = [...readdirSync(built).map((name) => path.join(built, name)), ...solvers];
  return new Map(files.map((file) => [path.basename(file), file]));
}
