import { spawnSync } from "node:child_process";
import path from "node:path";
import { root } from "../scripts/setup.js";

export const MAIN = path.join(root, "apps/cli/dist/main.js");

/** Runs the built command. `json` parses what it printed. */
export function myriad(args, cwd = root) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], {
    cwd,
    encoding: "utf8",
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}
