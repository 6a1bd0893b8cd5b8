// Runs before anything is installed, so it uses Node's own modules only.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** The environment in which the workspace's tools are on the path. */
export const toolEnvironment = {
  ...process.env,
  PATH: [path.join(root, "node_modules/.bin"), process.env.PATH].join(path.delimiter),
  TURBO_TELEMETRY_DISABLED: "1",
};

export const shell = process.platform === "win32";

export function packageFolders() {
  return ["packages", "apps"]
    .flatMap((group) => readdirSync(path.join(root, group)).map((name) => path.join(group, name)))
    .filter((folder) => existsSync(path.join(root, folder, "package.json")));
}

function fingerprint(entries) {
  const hash = createHash("sha256");
  const add = (entry) => {
    const file = path.join(root, entry);
    if (!existsSync(file)) return;
    if (statSync(file).isFile()) hash.update(entry).update(readFileSync(file));
    else for (const name of readdirSync(file).sort()) add(path.join(entry, name));
  };
  entries.forEach(add);
  return hash.digest("hex");
}

/** Runs `command` unless `watched` is as it was after the last success. Silent unless it fails. */
function refresh(name, watched, command) {
  const stamp = path.join(root, "node_modules", `.myriad-${name}`);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint(watched)) return;
  if (process.stderr.isTTY) process.stderr.write(`myriad: ${name}…`);
  const child = spawnSync(command[0], command.slice(1), {
    cwd: root,
    shell,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    // A surrounding `npm install --global` must not redirect this install.
    env: { ...toolEnvironment, CI: "true", npm_config_global: "false" },
  });
  if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  if (child.status !== 0) {
    console.error(child.error?.message ?? child.stdout + child.stderr);
    console.error(`myriad: ${name} failed (${command.join(" ")})`);
    process.exit(4);
  }
  writeFileSync(stamp, fingerprint(watched));
}

/** Installs the dependencies and builds the packages, as far as either is out of date. */
export function setUp() {
  const inEach = (...names) =>
    packageFolders().flatMap((folder) => names.map((name) => path.join(folder, name)));
  const { packageManager } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
  const manifests = ["package.json", "pnpm-lock.yaml", ...inEach("package.json")];
  // Without --ignore-scripts the root's `prepare` would start this set-up again.
  const install = ["install", "--frozen-lockfile", "--ignore-scripts", "--prod=false"];
  refresh("installing", manifests, ["npx", "--yes", packageManager, ...install]);
  const sources = [
    ...manifests,
    "tooling/config",
    "examples",
    ...inEach("src", "dist", "tsup.config.js"),
  ];
  refresh("building", sources, ["turbo", "run", "build"]);
}
