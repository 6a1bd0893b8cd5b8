// Follows a page of the manual as its reader would: in one folder, from top to bottom.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { libraries } from "../release/packages.js";
import { root } from "../scripts/setup.js";
import { MAIN } from "./cli.js";
import { scratchFolder } from "./scratch.js";

/** Commands that install or never end. The tests of the release and of the command cover them. */
const NOT_RUN = /^npm (test|install|run)\b|\bplayground( +#.*)?$| --(watch|follow)\b/;

/** A `console` block as its commands, each with what it prints. */
export function exchangesIn(code) {
  return code
    .split(/^\$ /m)
    .slice(1)
    .map((exchange) => {
      const [, command, output] = /^(.*)\n([^]*)$/.exec(exchange);
      return { command, output };
    });
}

export const commandsIn = (code) =>
  code.split("\n").filter((line) => line !== "" && !NOT_RUN.test(line));

/** A folder with the examples, in which `myriad` and all libraries are installed. */
export function readersFolder() {
  const folder = scratchFolder({
    "bin/myriad": `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`,
  });
  const inFolder = (name) => path.join(folder, name);
  chmodSync(inFolder("bin/myriad"), 0o755);
  cpSync(path.join(root, "examples"), inFolder("examples"), { recursive: true });
  mkdirSync(inFolder("node_modules/@myriad"), { recursive: true });
  for (const library of libraries())
    symlinkSync(path.join(root, library.folder), inFolder(`node_modules/${library.name}`));
  const PATH = [inFolder("bin"), process.env.PATH].join(path.delimiter);
  const start = (program, args, input) =>
    spawnSync(program, args, {
      cwd: folder,
      env: { ...process.env, PATH },
      encoding: "utf8",
      input,
    });
  return {
    save: (name, text) => writeFileSync(inFolder(name), text),
    type: (command) => start("bash", ["-c", command.replace(/^npm start --/, "myriad")]),
    runScript: (code) => start(process.execPath, ["--input-type=module"], code),
  };
}
