import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { parseXml } from "@myriad/core/xml";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { MAIN, myriad } from "../../../tooling/testing/cli.js";
import { scratchFolder } from "../../../tooling/testing/scratch.js";

const SPEC = `events open(file), write(file), close(file)
watch closed: G forall f. open(f) -> F close(f)
watch writable: G forall f. write(f) -> !close(f) S open(f)
`;
const LOG = "event,file\nopen,a\nopen,<b>&\nclose,a\nwrite,a\n";
const WAIT = { timeout: 60_000 };

const found = (stdout) =>
  stdout
    .split("\n")
    .filter(Boolean)
    .map(JSON.parse)
    .map(({ property, event }) => `${property} ${event}`);

function project(files = {}) {
  const folder = scratchFolder({ "m.myr": SPEC, "log.csv": LOG, ...files });
  const argumentsOf = (line) => ["monitor", "m.myr", ...line.split(" ")];
  const start = (line) => {
    const child = spawn(process.execPath, [MAIN, ...argumentsOf(line)], { cwd: folder });
    const output = { stdout: "", stderr: "" };
    for (const name in output) child[name].on("data", (data) => (output[name] += data));
    onTestFinished(() => void child.kill("SIGKILL"));
    const stop = async (signal) => (child.kill(signal), (await once(child, "close"))[0]);
    return { child, output, stop };
  };
  return {
    run: (line) => myriad(argumentsOf(line), folder),
    start,
    at: (name) => path.join(folder, name),
  };
}

test("violations are explained, and a summary ends the run", () => {
  const { status, stdout } = project().run("log.csv");
  expect(status).toBe(1);
  expect(stdout).toBe(`writable is violated at line 5 (event 4) for f = "a"
    2 | open,a
    4 | close,a
  > 5 | write,a

closed is violated at line 3 (event 2) for f = "<b>&"
  > 3 | open,<b>&
    certain at the end of the log

fails   closed: 1 violation
fails   writable: 1 violation
4 events, 2 violations
`);
});

test("the example has the three faults that it is meant to show", () => {
  const { stdout } = myriad([
    "monitor",
    "examples/web-service.myr",
    "examples/web-service.jsonl",
    "--json",
  ]);
  expect(found(stdout)).toEqual(["answeredInTime 12", "chargedOnce 22", "liveSession 27"]);
});

test("gzip and standard input read like a file", () => {
  const { run, at } = project({ "log.gz": gzipSync(LOG), "cut.gz": gzipSync(LOG).subarray(0, 30) });
  const piped = (input) =>
    spawnSync(process.execPath, [MAIN, "monitor", at("m.myr"), "-", "--json"], {
      input,
      encoding: "utf8",
    });
  for (const { stdout } of [run("log.gz --json"), piped(LOG), piped(gzipSync(LOG))]) {
    expect(found(stdout)).toEqual(["writable 4", "closed 2"]);
  }
  expect(run("cut.gz")).toMatchObject({ status: 2, stderr: expect.stringContaining("damaged") });
  expect(run("gone.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no such file"),
  });
});

test("a bad line stops the run, unless it may be skipped", () => {
  const { run } = project({
    "log.csv": "time,event,file\n5,open,a\n4,close,a\n6,close,a,b\n7,close,a\n",
  });
  expect(run("log.csv")).toMatchObject({
    status: 2,
    stderr:
      "log.csv:3: error: the time runs backwards, by 1 s\n  --skip-bad-lines goes on past such lines\n",
  });
  const { status, stdout, stderr } = run("log.csv --skip-bad-lines");
  expect(status).toBe(0);
  expect(stdout).toContain("2 events, 0 violations, 2 bad lines skipped");
  expect(stderr).toMatch(/log.csv:3: warning: skipped.*\nlog.csv:4: warning: skipped/);
});

test("an event that never occurs draws a warning", () => {
  const { stderr } = project({ "log.csv": "open,a\nwirte,a\nclose,a\n" }).run("log.csv");
  expect(stderr).toContain("the event `write` never occurs; is it `wirte`?");
});

test.each([
  ["", "no declared event: it is empty"],
  ["Mar  1 10:00:00 app: write a\n", "no declared event: is it CSV"],
  ["PK\x03\x04\n", "this is a zip archive"],
])("a log that is none does not pass in silence: %j", (text, message) => {
  expect(project({ "log.csv": text }).run("log.csv").stderr).toContain(message);
});

test("an event that is nearly a declared one draws a warning", () => {
  const { stderr } = project({ "log.csv": "open,a\nwrite,a\nWrite,b\nclose,a\n" }).run("log.csv");
  expect(stderr).toBe("log.csv: warning: `Write` is not declared, and does not count as `write`\n");
});

test("JUnit has a case for each property, and text stays text", () => {
  const { run, at } = project();
  const report = () =>
    parseXml({ name: "out.xml", text: readFileSync(at("out.xml"), "utf8") }, "testsuites");
  run("log.csv --junit out.xml");
  expect(report().name).toBe("testsuites");
  expect(readFileSync(at("out.xml"), "utf8")).toMatch(
    /tests="2" failures="2"[^]*open,&lt;b&gt;&amp;/,
  );
  expect(run("log.csv --junit out.xml --open-ended").stderr).toContain(
    "closed is pending at line 3",
  );
  expect(readFileSync(at("out.xml"), "utf8")).toContain('failures="1" skipped="1"');
  expect(run("log.csv --junit log.csv").stderr).toContain("would be overwritten");
});

test("shards share out the violations", () => {
  const lines = Array.from({ length: 40 }, (_, id) => `${id % 2 ? "open" : "write"},${id}\n`);
  const { run } = project({ "log.csv": lines.join("") });
  const shares = [1, 2].map((index) => found(run(`log.csv --json --shard ${index}/2`).stdout));
  expect(shares.flat().sort()).toEqual(found(run("log.csv --json").stdout).sort());
  expect(run("log.csv --shard 2/2").stdout).toContain("violations in shard 2 of 2");
  expect(Math.min(...shares.map((share) => share.length))).toBeGreaterThan(10);
});

test("a growing log is followed until the run is interrupted", async () => {
  const { start, at } = project();
  const { output, stop } = start("log.csv --json --follow");
  await vi.waitFor(() => expect(found(output.stdout)).toEqual(["writable 4"]), WAIT);
  appendFileSync(at("log.csv"), "write,c\nwri");
  await vi.waitFor(() => expect(found(output.stdout)).toEqual(["writable 4", "writable 5"]), WAIT);
  expect(await stop("SIGINT")).toBe(1);
  expect(output.stderr).toMatch(/closed is pending[^]*5 events, 2 violations/);
});

test("what was written before the interrupt is still checked", async () => {
  const { start, at } = project();
  const { child, output, stop } = start("log.csv --json --follow");
  await vi.waitFor(() => expect(found(output.stdout)).toEqual(["writable 4"]), WAIT);
  child.kill("SIGSTOP");
  appendFileSync(at("log.csv"), `${"other,a\n".repeat(100_000)}write,c\n`);
  child.kill("SIGINT");
  expect(await stop("SIGCONT")).toBe(1);
  expect(found(output.stdout)).toEqual(["writable 4", "writable 100005"]);
});

test("times that can hardly be seconds draw a warning", () => {
  const { run } = project({
    "m.myr": SPEC.replace("F close", "F[<=1s] close"),
    "log.csv": "time,event,file\n1772373906000,open,a\n1772373906200,close,a\n",
  });
  expect(run("log.csv").stderr).toMatch(/log.csv:2: warning: .*--time-unit/);
  const { status, stderr } = run("log.csv --time-unit ms");
  expect([status, stderr.includes("--time-unit")]).toEqual([0, false]);
});

describe("a checkpoint", () => {
  test("loses no violation to a kill", async () => {
    const { start, run, at } = project();
    const { output, stop } = start("log.csv --json --follow --checkpoint state");
    await vi.waitFor(() => expect(readFileSync(at("state"), "utf8")).toContain('"line":5,'), WAIT);
    await stop("SIGKILL");
    appendFileSync(at("log.csv"), "write,<b>&\nwrite,c\n");
    const resumed = run("log.csv --json --checkpoint state");
    expect([...found(output.stdout), ...found(resumed.stdout)]).toEqual(
      found(run("log.csv --json").stdout),
    );
    expect(resumed.stderr).toContain("6 events, 3 violations");
  });

  test("does not take in a line that is half written", () => {
    const { run, at } = project({ "log.csv": "open,ab\nclose,a" });
    expect(run("log.csv --checkpoint state").status).toBe(1);
    appendFileSync(at("log.csv"), "b\n");
    expect(run("log.csv --checkpoint state").status).toBe(0);
  });

  test.each([
    ["log.csv", (text) => text.replace("open,a", "open,z"), "does not begin like"],
    ["log.csv", (text) => text.slice(0, 18), "is shorter"],
    ["m.myr", (text) => text.replace("F close", "X close"), "other properties"],
    ["state", (text) => text.replace('"version":1', '"version":2'), "has version 2"],
    ["state", (text) => text.slice(0, -9), "is damaged"],
    ["state", () => "my notes", "is not a checkpoint"],
  ])("is kept but refused after change %#", (file, change, message) => {
    const { run, at } = project();
    run("log.csv --checkpoint state");
    writeFileSync(at(file), change(readFileSync(at(file), "utf8")));
    const before = readFileSync(at("state"), "utf8");
    expect(run("log.csv --checkpoint state")).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
    expect(readFileSync(at("state"), "utf8")).toBe(before);
  });
});
