import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { parseXml } from "@myriad/core/xml";
import { describe, expect, test } from "vitest";
import { ralibText } from "../../../packages/register-automata/test/models.js";
import { MAIN, myriad } from "../../../tooling/testing/cli.js";
import { scratchFolder } from "../../../tooling/testing/scratch.js";

const COUNTER = `const N = 3
events tick
automaton Counter { var k: 0..N; initial p; p -> p on tick do k += 1 }
check fills: Counter reaches k == 3
check small: Counter never k == 2
`;
const ENDLESS = `events tick
automaton Counter { var k: 0..1000000000000; initial p; p -> p on tick do k += 1 }
check quick: Counter reaches k == 1
check endless: Counter never k < 0
check later: Counter reaches k == 2
`;
const GET = '<transition from="in" to="out" symbol="get"/>';
const FILES = {
  "counter.myr": COUNTER,
  "endless.myr": ENDLESS,
  "broken.myr": "chek",
  "get.xml": ralibText(GET),
  "both.xml": ralibText(`${GET}<transition from="in" to="out" symbol="put"/>`),
};

function project(more = {}) {
  const folder = scratchFolder({ ...FILES, ...more });
  const run = (line, ...rest) => myriad([...line.split(" "), ...rest], folder);
  return Object.assign(run, {
    folder,
    read: (name) => readFileSync(path.join(folder, name), "utf8"),
  });
}

const verdicts = (child) => child.json().results.map(({ name, verdict }) => `${name} ${verdict}`);

describe("check", () => {
  test.each([
    ["check counter.myr --only fills", 0],
    ["check counter.myr --only fills --set N=2", 1],
    ["check counter.myr", 1],
    ["check endless.myr --only endless --timeout 0.2", 3],
    ["--help", 0],
  ])("%s exits with %d", (line, status) => expect(project()(line).status).toBe(status));

  test.each([
    ["check broken.myr", "broken.myr:1:1: error: expected a statement"],
    ["check missing.myr", "missing.myr: error: cannot read the file: no such file"],
    ["check counter.myr --only fill", "did you mean `fills`?"],
    ["check counter.myr --set M=1", "unknown constant `M`"],
    ["check counter.myr --set N=many", "cannot be set to `many`"],
    ["check counter.myr --format ralib", "malformed XML"],
    ["check counter.myr --timeout soon", "positive number"],
    ["check counter.myr --shard 3/2", "I from 1 to N"],
    ["check counter.myr --junit counter.myr/report.xml", "cannot write the file"],
    ["convert counter.myr --to ralib", "finite variables"],
    ["chekc", "Did you mean check?"],
  ])("%s is refused without a stack trace", (line, message) => {
    const { status, stderr } = project()(line);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  test("JSON has the documented fields", () => {
    expect(project()("check counter.myr --json --certify --only fills").json()).toMatchObject({
      version: 1,
      results: [
        {
          file: "counter.myr",
          name: "fills",
          verdict: "holds",
          method: "cube-search",
          certified: true,
          milliseconds: expect.any(Number),
        },
      ],
    });
  });

  test("a bad file does not cost the others their results", () => {
    const child = project()("check broken.myr counter.myr --json");
    expect([child.status, child.json().errors.length, verdicts(child)]).toEqual([
      2,
      1,
      ["fills holds", "small fails"],
    ]);
  });

  test("formats are recognised by content, also in gzip and UTF-16", () => {
    const run = project({
      packed: gzipSync(FILES["get.xml"]),
      wide: Buffer.from(`\uFEFF${COUNTER}`, "utf16le"),
    });
    const { results } = run("check packed wide --json").json();
    expect(results.map(({ value, verdict }) => value ?? verdict)).toEqual([
      ["other"],
      [],
      "holds",
      "fails",
    ]);
  });

  test("claims and property files speak of M", () => {
    const run = project({ "more.myr": "word w = get\ncheck reads: M accepts w" });
    const child = run("check get.xml --json --properties more.myr --claim", "M is inputComplete");
    expect(verdicts(child)).toEqual(["reads holds", "claim fails"]);
  });

  test("jobs keep the order, and shards share out every check once", () => {
    const run = (flags) => verdicts(project()(`check counter.myr get.xml --json ${flags}`));
    const all = run("--jobs 1");
    expect(run("--jobs 3")).toEqual(all);
    expect([1, 2, 3].flatMap((index) => run(`--shard ${index}/3`)).sort()).toEqual(all.sort());
  });

  test.each([
    ["--timeout 1.5", "time"],
    ["--memory 50", "memory"],
  ])("%s ends one check in unknown, and not the next", (flag, exhausted) => {
    const run = project({
      "endless.myr": ENDLESS.replace(/check (quick|later).*/g, "check $1: 1 < 2"),
    });
    const { results } = run(`check endless.myr --json ${flag}`).json();
    expect(results.map((result) => result.exhausted ?? result.verdict)).toEqual([
      "holds",
      exhausted,
      "holds",
    ]);
  });

  test("Ctrl-C keeps the results so far", async () => {
    const run = project();
    const child = spawn(process.execPath, [MAIN, "check", "endless.myr", "--junit", "out.xml"], {
      cwd: run.folder,
    });
    await once(child.stdout, "data");
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([130, null]);
    expect(run.read("out.xml")).toContain('tests="3" failures="0" skipped="2"');
  });
});

describe("compare", () => {
  test("says which side accepts", () => {
    const { status, stdout } = project()("compare get.xml both.xml");
    expect([status, stdout]).toEqual([
      1,
      expect.stringContaining("both.xml accepts and get.xml rejects"),
    ]);
  });

  test("--includes goes from the first to the second", () => {
    const run = project();
    expect([
      run("compare get.xml both.xml --includes").status,
      run("compare both.xml get.xml --includes").status,
    ]).toEqual([0, 1]);
  });
});

describe("certify", () => {
  test("accepts what check wrote, under the same settings, until the model changes", () => {
    const run = project({ "counter.myr": COUNTER.replace("N = 3", "N = 9") });
    run("check counter.myr --set N=1 --evidence proofs");
    expect(readdirSync(path.join(run.folder, "proofs"))).toEqual([
      "counter.fills.json",
      "counter.small.json",
    ]);
    const certify = () => run("certify counter.myr proofs/counter.small.json");
    expect(certify()).toMatchObject({ status: 0, stdout: expect.stringContaining("--set N=1") });
    writeFileSync(path.join(run.folder, "counter.myr"), COUNTER.replace("0..N", "0..2"));
    expect(certify()).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("not certified"),
    });
  });

  test("takes both files of a comparison, and a claim from the evidence", () => {
    const run = project();
    const evidence = (line, ...rest) =>
      run(`${line} --json --evidence proofs`, ...rest).json().results[0].evidence;
    const inclusion = evidence("compare get.xml both.xml --includes");
    expect(
      ["get.xml both.xml", "both.xml get.xml", "get.xml"].map(
        (files) => run(`certify ${files}`, inclusion).status,
      ),
    ).toEqual([0, 1, 2]);
    expect(
      run("certify get.xml", evidence("check get.xml", "--claim", "M never other")).status,
    ).toBe(0);
  });
});

test("convert keeps the words, inputs and outputs", () => {
  const run = project();
  run("convert both.xml --to myr -o both.myr");
  run("convert both.myr --to ralib -o again.xml");
  expect(run("compare both.xml again.xml").status).toBe(0);
  expect(run("check both.myr again.xml --claim", "M is inputComplete").status).toBe(0);
});

test("tests are JSON lines", () => {
  expect(project()("tests get.xml").stdout).toBe(
    '{"word":[{"name":"get","values":[],"direction":"input"}],"accepted":true,"transitions":[0]}\n',
  );
});

test("explain names the procedure", () => {
  expect(project()("explain counter.myr --only small").stdout).toMatch(
    /^small: Counter never k == 2\n {2}cube-search\n/,
  );
});

test("users' text stays text in drawings, reports and file names", () => {
  const odd = '../<b a="1">&lt;\\N"]';
  const run = project({
    "odd.myr": `automaton A { initial \`${odd}\` }\ncheck \`${odd}\`: empty A`,
  });
  const descendants = (element) => [element, ...element.children.flatMap(descendants)];
  const elements = (text, root) => descendants(parseXml({ name: root, text }, root));
  expect(elements(run("draw odd.myr").stdout, "svg").map(({ text }) => text)).toContain(odd);
  run("check odd.myr --junit out.xml --evidence proofs");
  expect(
    elements(run.read("out.xml"), "testsuites").map(({ attributes }) => attributes.name),
  ).toContain(odd);
  expect(readdirSync(path.join(run.folder, "proofs"))).toEqual([
    expect.stringMatching(/^[\w.]+\.json$/),
  ]);
});
