import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { packageFolders, root, shell } from "../scripts/setup.js";

/** The manifest of each package that is published, with its `folder` relative to the workspace. */
export function publishedPackages(workspace = root) {
  return packageFolders()
    .map((folder) => ({
      folder,
      ...JSON.parse(readFileSync(path.join(workspace, folder, "package.json"), "utf8")),
    }))
    .filter((manifest) => !manifest.private);
}

export const libraries = () => publishedPackages().filter(({ exports }) => exports !== undefined);

/** Each name that a library can be imported by, with its files. */
export function entryPoints({ name, folder, exports }) {
  return Object.entries(exports).map(([subpath, targets]) => ({
    specifier: path.posix.join(name, subpath),
    source: path.join(root, folder, targets["@myriad/source"]),
    types: path.join(root, folder, targets.types),
  }));
}

/** Returns what the command printed, and throws unless it ends with the expected status. */
export function run(cwd, [program, ...rest], expected = 0) {
  const child = spawnSync(program, rest, { cwd, shell, encoding: "utf8", maxBuffer: 1 << 26 });
  const details = `${program} ${rest.join(" ")} in ${cwd}\n${child.stdout}${child.stderr}`;
  assert.equal(child.status, expected, details);
  return child.stdout;
}

export const buildDeclarations = () => run(root, ["turbo", "run", "declarations"]);
