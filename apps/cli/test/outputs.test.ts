import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { MAIN } from "../../../tooling/testing/cli.js";
import { scratchFolder } from "../../../tooling/testing/scratch.js";

const FILES = {
  "m.myr": `events a(d)
automaton A { initial 0; for i in 0..300 { q{i} -> q{i+1} on a(_) } }
check fine: nonempty A
watch none: G !a(1)
`,
  "log.csv": "a,1\n".repeat(5000),
};

/** Runs a line of bash in which `myriad` is the command. `ulimit -f 1` fills the disk after 1 KB. */
function shell(line, more = {}) {
  const cwd = scratchFolder({ ...FILES, ...more });
  const script = `set -o pipefail; myriad() { "$NODE" "$MAIN" "$@"; }; ${line}`;
  const env = { ...process.env, NODE: process.execPath, MAIN };
  const { status, stderr } = spawnSync("bash", ["-c", script], { cwd, env, encoding: "utf8" });
  const read = (name) => readFileSync(path.join(cwd, name), "utf8");
  return { status, stderr, read, made: readdirSync(cwd).filter((name) => !(name in FILES)) };
}

describe.skipIf(!existsSync("/dev/full"))("when output cannot be written", () => {
  test.each([
    "myriad check m.myr > /dev/full",
    "myriad monitor m.myr log.csv > /dev/full",
    "ulimit -f 1; myriad convert m.myr --to myr > out.myr",
  ])("%s says so in one line", (line) => {
    const { status, stderr } = shell(line);
    expect(stderr).toMatch(/^myriad: cannot write the output: .*\n$/);
    expect(status).toBe(2);
  });

  test("a closed pipe ends the run in silence", () => {
    expect(shell("myriad monitor m.myr log.csv | head -1")).toMatchObject({
      status: 141,
      stderr: "",
    });
  });

  test("the exit status does not depend on stderr", () => {
    expect(shell("myriad check m.myr missing.myr 2> /dev/full").status).toBe(2);
  });

  test.each(["convert m.myr --to myr -o old", "check m.myr --report old"])(
    "%s leaves the old file, and no other",
    (command) => {
      const { status, stderr, read, made } = shell(`ulimit -f 1; myriad ${command}`, {
        old: "kept",
      });
      expect(stderr).toMatch(/^old: error: cannot write the file: .*\n$/);
      expect([status, made, read("old")]).toEqual([2, ["old"], "kept"]);
    },
  );

  test("a checkpoint does not pass violations that were lost", () => {
    const { status, read } = shell("myriad monitor m.myr log.csv --checkpoint state > /dev/full", {
      "log.csv": "a,1\n",
    });
    expect([status, JSON.parse(read("state").split("\n")[1]).line]).toEqual([2, 0]);
  });

  test("a device is no checkpoint", () => {
    expect(shell("myriad monitor m.myr log.csv --checkpoint /dev/full").stderr).toMatch(
      /not a checkpoint/,
    );
  });
});
