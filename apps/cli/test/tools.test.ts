import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { startPlayground } from "../../../tooling/testing/browser.js";
import { MAIN, myriad } from "../../../tooling/testing/cli.js";
import { scratchFolder } from "../../../tooling/testing/scratch.js";

const counter = (limit) => `events tick
automaton Counter { var k: 0..${limit}; initial p; p -> p on tick do k += 1 }
`;
const CHECKS = "check two: Counter never k == 2\ncheck sign: Counter never k < 0\n";

function project(files) {
  const folder = scratchFolder(files);
  const inside = (name) => path.join(folder, name);
  return Object.assign((line) => myriad(line.split(" "), folder), {
    folder,
    inside,
    read: (name) => readFileSync(inside(name), "utf8"),
  });
}

describe("--report", () => {
  test("has the verdicts, the drawings and the errors", () => {
    const run = project({ "a.myr": counter(3) + CHECKS, "b.myr": "chek" });
    expect(run("check a.myr b.myr --report out/r.html").status).toBe(2);
    expect(run.read("out/r.html")).toMatch(
      /1 hold, 1 fail, 0 unknown, 1 error.*b\.myr:1:1.*fails.*Drawing of Counter.*class="node on-0 on-1 on-2"/s,
    );
  });

  test("draws both sides of a comparison", () => {
    const run = project({ "a.myr": counter(3), "b.myr": counter(1) });
    expect(run("compare a.myr b.myr --report r.html").status).toBe(1);
    expect(run.read("r.html")).toMatch(/Drawing of a.myr.*on-2.*Drawing of b.myr.*on-1/s);
  });

  test.each(["check --report b.myr a.myr", "check a.myr --report x --junit x"])(
    "%s writes nothing",
    (line) => {
      const run = project({ "a.myr": counter(3) + CHECKS, "b.myr": "// mine" });
      expect(run(line)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("overwritten"),
      });
      expect([run.read("b.myr"), readdirSync(run.folder)]).toEqual(["// mine", ["a.myr", "b.myr"]]);
    },
  );
});

test("--watch follows imports, survives faults, and drops a check that is out of date", async () => {
  const run = project({ "a.myr": `import Counter from "lib.myr"\n${CHECKS}` });
  const child = spawn(process.execPath, [MAIN, "check", "a.myr", "--watch", "--timeout", "9999"], {
    cwd: run.folder,
  });
  onTestFinished(() => void child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (piece) => (output += piece));
  const afterSaving = async (text, wanted) => {
    output = "";
    writeFileSync(run.inside("draft"), text);
    renameSync(run.inside("draft"), run.inside("lib.myr"));
    await expect.poll(() => output, { timeout: 100_000 }).toMatch(wanted);
  };
  await expect.poll(() => output, { timeout: 100_000 }).toMatch(/cannot import.*Watching 2 file/s);
  await afterSaving(counter(10 ** 12), /fails +two/);
  await afterSaving(counter(1), /2 hold, 0 fail/);
  expect(output).not.toContain("interrupted");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
});

test("merge joins shards, and notices one that is missing, repeated or cut short", () => {
  const run = project({ "a.myr": counter(3) + CHECKS, "empty.json": "" });
  const [one, two] = [1, 2].map((index) => run(`check a.myr --json --shard ${index}/2`).stdout);
  const files = {
    "1.json": one,
    "2.json": two,
    "both.jsonl": one + two,
    "cut.json": one.slice(0, 50),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(run.inside(name), text);
  const merged = run("merge 1.json 2.json --json --report r.html");
  expect([merged.status, merged.json().results.map(({ name }) => name)]).toEqual([
    1,
    ["two", "sign"],
  ]);
  expect(run.read("r.html")).toContain("1 hold, 1 fail");
  expect(run("merge both.jsonl").stdout).toContain("1 hold, 1 fail");
  const complaints = {
    "2.json": "missing: 1",
    "both.jsonl 2.json": "more often",
    "cut.json": "line 1",
    "empty.json": "is empty",
  };
  for (const [names, complaint] of Object.entries(complaints))
    expect(run(`merge ${names}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(complaint),
    });
});

describe("fmt", () => {
  const [UNTIDY, TIDY] = ["events a,b // é\nconst N=1\n", "events a, b // é\nconst N = 1\n"];

  test("checks, rewrites, and leaves a faulty file alone", () => {
    const run = project({ "a.myr": UNTIDY, "b.myr": TIDY, "c.myr": "const N=" });
    expect(run("fmt --check a.myr b.myr")).toMatchObject({ status: 1, stdout: "a.myr\n" });
    expect(run.read("a.myr")).toBe(UNTIDY);
    expect(run("fmt c.myr a.myr")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("c.myr:1:9"),
    });
    expect([run.read("a.myr"), run.read("c.myr")]).toEqual([TIDY, "const N="]);
    expect(
      spawnSync(process.execPath, [MAIN, "fmt", "-"], { input: UNTIDY, encoding: "utf8" }).stdout,
    ).toBe(TIDY);
  });

  test("keeps a file's encoding, mark and line ends", () => {
    const savings = [
      (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
      (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
      (text) => Buffer.from(text.replaceAll("\n", "\r\n"), "utf16le").swap16(),
    ];
    const run = project({ ...savings.map((save) => save(UNTIDY)) });
    expect(run("fmt 0 1 2").status).toBe(0);
    savings.forEach((save, at) => expect(readFileSync(run.inside(`${at}`))).toEqual(save(TIDY)));
  });
});

test("draw shows a witness that is a tree", () => {
  expect(myriad(["draw", "examples/folders.myr", "auditSuffices"]).stdout).toMatch(
    /<svg.*>file\(\d\)</s,
  );
});

test("the playground's server hands out the site alone, on the loopback address", async () => {
  const { address, stop } = await startPlayground();
  onTestFinished(() => void stop());
  const { hostname, port } = new URL(address);
  expect(hostname).toBe("127.0.0.1");
  const status = async (name, method) => (await fetch(address + name, { method })).status;
  expect(await status("?a=1", "GET")).toBe(200);
  expect(await status("z3-built.wasm", "HEAD")).toBe(200);
  const licences = await (await fetch(`${address}page-licences.txt`)).text();
  expect(licences).toMatch(/== @codemirror\/view [^=]*==[^=]*Copyright/);
  expect(await status("..%2Fmain.js", "GET")).toBe(404);
  expect(await status("", "POST")).toBe(405);
  expect(myriad(["playground", "--port", port])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is in use"),
  });
});

test("a check loads none of the other commands' dependencies", () => {
  const listing = 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")))';
  const { folder } = project({ "a.myr": counter(3) + CHECKS, "list.cjs": listing });
  const { stderr } = spawnSync(process.execPath, ["-r", "./list.cjs", MAIN, "check", "a.myr"], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(stderr).toContain("commander");
  expect(stderr).not.toMatch(/vscode|viz-js|z3-solver|highs/);
});
