import { setMaxListeners } from "node:events";
import { statSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { InputError, printable } from "@myriad/core";
import { Engine } from "../engine.js";
import type { Limits } from "../limits.js";
import { namedFiles, readsPipe, type Target } from "../targets.js";
import { warn } from "../terminal.js";

/** Looking again and again also works where editors save by renaming, and on network drives. */
const MILLISECONDS_BETWEEN_LOOKS = 150;

function versionOf(file: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(file);
    return `${ino} ${size} ${mtimeMs}`;
  } catch {
    return "missing";
  }
}

/** The targets' files with all that they import, and the present version of each. */
async function survey(
  targets: readonly Target[],
  limits: Limits,
  interrupt: AbortSignal,
): Promise<Map<string, string>> {
  const versions = new Map(targets.flatMap(namedFiles).map((file) => [file, versionOf(file)]));
  const engine = new Engine(limits, interrupt, true);
  for (const target of targets) {
    const reply = await engine.call("files", target);
    for (const file of reply.kind === "done" ? reply.value : [])
      if (!versions.has(file)) versions.set(file, versionOf(file));
  }
  engine.stop();
  return versions;
}

/** Runs a round now and after each change, until interrupted. A change stops the round under way. */
export async function watch(
  targets: readonly Target[],
  limits: Limits,
  interrupt: AbortSignal,
  round: (stop: AbortSignal, outdated: AbortSignal) => Promise<unknown>,
): Promise<void> {
  const piped = targets.find(readsPipe);
  if (piped !== undefined) throw new InputError("a pipe cannot be watched", piped.file);
  while (!interrupt.aborted) {
    const versions = await survey(targets, limits, interrupt);
    const [stop, outdated] = [new AbortController(), new AbortController()];
    setMaxListeners(0, stop.signal);
    const running = round(stop.signal, outdated.signal).then(() => {
      if (!stop.signal.aborted) warn(`Watching ${versions.size} file(s). Ctrl-C stops.`);
    });
    let changed: string | undefined;
    while (changed === undefined && !interrupt.aborted) {
      await pause(MILLISECONDS_BETWEEN_LOOKS);
      changed = [...versions].find(([file, version]) => versionOf(file) !== version)?.[0];
    }
    if (changed !== undefined) outdated.abort();
    stop.abort();
    await running;
    if (changed !== undefined) warn(`\n${printable(changed)} has changed.`);
  }
}
