// Rehearses a release. Then installs what users would get, outside the checkout, and runs it: each
// packed package alone, and the last commit straight from git.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../scripts/setup.js";
import { startPlayground } from "../testing/browser.js";
import { exampleOf } from "../testing/markdown.js";
import { buildDeclarations, entryPoints, libraries, run } from "./packages.js";
import { rehearseRelease } from "./rehearse.js";

const WITHOUT_SOLVERS = ["core", "data-words", "logics", "register-automata", "monitor"];

const scratch = mkdtempSync(path.join(os.tmpdir(), "myriad-packages-"));

function project(name, manifest = {}) {
  const folder = path.join(scratch, name);
  mkdirSync(folder);
  const whole = { private: true, type: "module", ...manifest };
  writeFileSync(path.join(folder, "package.json"), JSON.stringify(whole));
  return folder;
}

async function tryCommand(name, specifier) {
  const folder = project(name);
  run(folder, ["npm", "install", "--no-audit", "--no-fund", specifier]);
  const myriad = path.join(folder, "node_modules/.bin/myriad");
  const model = path.join(root, "examples/login.myr");
  const { results } = JSON.parse(
    run(folder, [myriad, "check", model, "--certify", "--json", "--jobs", "2"], 1),
  );
  const found = results.map(({ verdict, certified }) => `${verdict} ${certified}`);
  assert.deepEqual(found, ["holds true", "fails true"]);
  assert.match(run(folder, [myriad, "draw", model, "Server"]), /<svg/);
  // A language server whose input ends without a shutdown exits with 1.
  assert.equal(run(folder, [myriad, "lsp"], 1), "");
  const { address, stop } = await startPlayground(myriad);
  try {
    for (const file of ["", "page.js", "worker.js", "highs.wasm", "z3-built.wasm"]) {
      const response = await fetch(address + file);
      assert.ok(response.ok && (await response.arrayBuffer()).byteLength > 0, file);
    }
  } finally {
    stop();
  }
}

/** Without hoisting, a package can import only what it declares. */
function tryLibrary(library, tarballs) {
  const { name, dependencies = {}, peerDependencies = {} } = library;
  const { code, output } = exampleOf(path.join(root, library.folder, "README.md"));
  const overrides = Object.fromEntries([...tarballs].map(([one, file]) => [one, `file:${file}`]));
  const used = [name, ...Object.keys(dependencies).filter((one) => code.includes(`"${one}`))];
  const wanted = Object.fromEntries(used.map((one) => [one, overrides[one] ?? dependencies[one]]));
  const folder = project(path.basename(name), {
    dependencies: { ...wanted, ...peerDependencies },
    pnpm: { overrides },
  });
  run(folder, ["pnpm", "install", "--ignore-scripts", "--prefer-offline", "--config.hoist=false"]);
  const installed = readdirSync(path.join(folder, "node_modules/.pnpm"));
  if (WITHOUT_SOLVERS.includes(path.basename(name)))
    assert.deepEqual(
      installed.filter((one) => /^(z3-solver|highs)@/.test(one)),
      [],
      `${name} installs a solver`,
    );
  const everything = entryPoints(library)
    .map(({ specifier }, at) => `export * as m${at} from "${specifier}";\n`)
    .join("");
  for (const file of ["example.js", "types.ts"])
    writeFileSync(path.join(folder, file), file === "types.ts" ? everything : code + everything);
  assert.equal(run(folder, ["node", "example.js"]), output);
  return path.join(folder, "types.ts");
}

try {
  buildDeclarations();
  const tarballs = await rehearseRelease(scratch);
  console.log(`The ${tarballs.size} packages get versions, and pass a dry run, publint and attw.`);

  const users = libraries().map((library) => tryLibrary(library, tarballs));
  run(scratch, ["tsc", "--noEmit", "--strict", "--module", "nodenext", ...users]);
  console.log(`Each of the ${users.length} libraries installs alone, runs, and has sound types.`);

  await tryCommand("packed", tarballs.get("@myriad/cli"));
  await tryCommand("cloned", `git+${pathToFileURL(root)}`);
  console.log("The command works when installed from its package, and from git.");
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
