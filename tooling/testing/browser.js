import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { MAIN } from "./cli.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** The browser that MYRIAD_BROWSER names, or else one on the path, if there is any. */
export const browserPath =
  process.env.MYRIAD_BROWSER ||
  NAMES.flatMap((name) =>
    process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)),
  ).find(existsSync);

/** A headless browser that can reach this machine alone. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: browserPath,
    // As root, Chromium does not start with its sandbox.
    chromiumSandbox: process.getuid?.() !== 0,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

/** Starts `myriad playground` on a free port. */
export async function startPlayground(main = MAIN) {
  const child = spawn(process.execPath, [main, "playground", "--port", "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [line] = await Promise.race([once(child.stdout, "data"), once(child, "exit")]);
  const address = /http:\S+/.exec(`${line}`)?.[0];
  if (address === undefined) throw new Error(`the playground did not start: ${line}`);
  return { address, stop: () => child.kill() };
}
