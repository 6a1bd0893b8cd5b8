// Installs what users would get, outside the checkout, and runs it: first the packed packages, then
// the last commit straight from git.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { exampleOf } from "../testing/markdown.js";
import { packageFolders, root, shell } from "./setup.js";

function run(cwd, [program, ...rest], expected = 0) {
  const child = spawnSync(program, rest, { cwd, shell, encoding: "utf8" });
  assert.equal(
    child.status,
    expected,
    `${program} ${rest.join(" ")}\n${child.stdout}${child.stderr}`,
  );
  return child.stdout;
}

function install(folder, specifiers) {
  mkdirSync(folder);
  writeFileSync(path.join(folder, "package.json"), '{ "private": true, "type": "module" }\n');
  run(folder, ["npm", "install", "--no-audit", "--no-fund", ...specifiers]);
}

function tryCommand(folder) {
  const myriad = path.join(folder, "node_modules/.bin/myriad");
  const model = path.join(root, "examples/login.myr");
  const { results } = JSON.parse(
    run(folder, [myriad, "check", model, "--certify", "--json", "--jobs", "2"], 1),
  );
  const found = results.map(({ verdict, certified }) => `${verdict} ${certified}`);
  assert.deepEqual(found, ["holds true", "fails true"]);
  assert.match(run(folder, [myriad, "draw", model, "Server"]), /<svg/);
}

function tryLibraries(folder) {
  const libraries = packageFolders().filter((name) => name.startsWith("packages"));
  const imports = [];
  for (const library of libraries) {
    const { code, output } = exampleOf(path.join(root, library, "README.md"));
    writeFileSync(path.join(folder, "example.js"), code);
    assert.equal(run(folder, ["node", "example.js"]), output);
    const { name, exports } = JSON.parse(
      readFileSync(path.join(root, library, "package.json"), "utf8"),
    );
    imports.push(...Object.keys(exports).map((subpath) => path.posix.join(name, subpath)));
  }
  writeFileSync(
    path.join(folder, "types.ts"),
    imports.map((name, at) => `export * as m${at} from "${name}";\n`).join(""),
  );
  run(folder, ["tsc", "--noEmit", "--strict", "--module", "nodenext", "types.ts"]);
}

const scratch = mkdtempSync(path.join(os.tmpdir(), "myriad-packages-"));
try {
  run(root, ["turbo", "run", "declarations"]);
  for (const folder of packageFolders())
    run(path.join(root, folder), ["pnpm", "pack", "--pack-destination", scratch]);
  const tarballs = readdirSync(scratch).map((name) => path.join(scratch, name));
  install(path.join(scratch, "packed"), [...tarballs, "fast-check@4"]);
  tryCommand(path.join(scratch, "packed"));
  tryLibraries(path.join(scratch, "packed"));
  console.log(`The ${tarballs.length} packed packages install and run.`);

  install(path.join(scratch, "cloned"), [`git+${pathToFileURL(root)}`]);
  tryCommand(path.join(scratch, "cloned"));
  console.log("An install from git gives a working command.");
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
