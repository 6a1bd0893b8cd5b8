// Rewrites the snapshot of each library's public API. With --check, only compares.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { root } from "../scripts/setup.js";
import { buildDeclarations, entryPoints, libraries } from "./packages.js";
import { compareSurface, formatSurface, openDeclarations, surfaceOf } from "./surface.js";

buildDeclarations();
const program = openDeclarations(
  libraries()
    .flatMap(entryPoints)
    .map(({ types }) => types),
);
for (const library of libraries()) {
  const folder = path.join(root, library.folder);
  const file = path.join(folder, "api.txt");
  const surface = surfaceOf(program, path.join(folder, "types"), entryPoints(library));
  if (!process.argv.includes("--check")) {
    writeFileSync(file, formatSurface(surface));
    continue;
  }
  const { broken, added } = compareSurface(
    existsSync(file) ? readFileSync(file, "utf8") : "",
    surface,
  );
  for (const heading of broken) console.error(`${library.name}: changed or removed: ${heading}`);
  if (added.length > 0)
    console.log(`${library.name}: ${added.length} new name(s), not in api.txt yet`);
  if (broken.length > 0) process.exitCode = 1;
}
if (process.exitCode) console.error("If that is meant, run `npm run api` and add a changeset.");
