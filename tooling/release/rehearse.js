import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { root } from "../scripts/setup.js";
import { publishedPackages, run } from "./packages.js";

const WORKSPACE = [
  "package.json",
  "pnpm-workspace.yaml",
  "LICENSE",
  ".changeset",
  "packages",
  "apps",
];

async function lint({ name, exports }, tarball) {
  const pack = { tarball: new Uint8Array(readFileSync(tarball)).buffer };
  const { messages, pkg } = await publint({ pack, level: "warning" });
  assert.deepEqual(
    messages.map((message) => `${name}: ${formatMessage(message, pkg)}`),
    [],
  );
  if (exports !== undefined)
    run(root, ["attw", tarball, "--profile", "esm-only", "--no-definitely-typed"]);
}

/** Goes through a release in a copy of the workspace, short of uploading. Returns each package's tarball. */
export async function rehearseRelease(scratch) {
  const copy = path.join(scratch, "workspace");
  mkdirSync(copy);
  // The links between packages are relative, so they lead to the copies and their new versions.
  for (const entry of WORKSPACE)
    cpSync(path.join(root, entry), path.join(copy, entry), {
      recursive: true,
      verbatimSymlinks: true,
    });
  run(copy, ["git", "init", "--quiet"]);
  run(copy, ["changeset", "version"]);
  const tarballs = new Map();
  for (const manifest of publishedPackages(copy)) {
    const { name, version } = manifest;
    const folder = path.join(copy, manifest.folder);
    const hasRelease = version !== "0.0.0" && existsSync(path.join(folder, "CHANGELOG.md"));
    assert.ok(hasRelease, `${name} needs a first changeset`);
    const tarball = path.join(scratch, `${path.basename(name)}.tgz`);
    run(folder, ["pnpm", "pack", "--out", tarball]);
    // Offline, so that neither an account nor what is already published matters.
    const dryRun = ["npm", "publish", tarball, "--dry-run", "--offline", "--loglevel", "notice"];
    assert.ok(run(folder, dryRun).includes(`${name}@${version}`));
    await lint(manifest, tarball);
    tarballs.set(name, tarball);
  }
  return tarballs;
}
