// Runs one of the workspace's tools after the set-up.
import { spawnSync } from "node:child_process";
import { root, setUp, shell, toolEnvironment } from "./setup.js";

setUp();
const [tool, ...rest] = process.argv.slice(2);
const child = spawnSync(tool, rest, { cwd: root, shell, env: toolEnvironment, stdio: "inherit" });
if (child.error) console.error(child.error.message);
process.exitCode = child.status ?? 1;
