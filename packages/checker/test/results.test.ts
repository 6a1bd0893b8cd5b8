import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { certifyEvidence, explainCheck, parseEvidence, runCheck } from "../src/index.js";
import { open, results } from "./support.js";

const fixture = (name) => readFileSync(new URL(`evidence/${name}`, import.meta.url), "utf8");

test("a counterexample lists steps, events and memory, and where a side is stuck", async () => {
  const [{ witness }] = await results(`
    events a(v)
    automaton A { registers x; var f: bool; initial p; final r; p -> q do x := 5; q -> r on a(x) do f := true }
    automaton B { initial s }
    check c: A satisfies B`);
  expect(witness).toEqual({
    summary: "A accepts and B rejects this word.",
    word: "a(5)",
    acceptedBy: ["A"],
    rejectedBy: ["B"],
    table: {
      columns: ["step", "event", "A", "x", "f", "B"],
      rows: [
        ["0", "(start)", "p", "-", "false", "s"],
        ["", "(silent)", "q", "5", "false", "s"],
        ["1", "a(5)", "r", "5", "true", "(stuck)"],
      ],
    },
  });
});

test("a long witness stays compressed", async () => {
  const [{ witness }] = await results(
    "events t; automaton A { var k: 0..999; initial p; p -> p on t do k += 1 }; check c: A reaches k == 999",
  );
  expect(witness.word).toBe("t^999");
  expect(witness.table.rows.map(([, event]) => event).slice(24, 27)).toEqual([
    "t",
    "(950 more)",
    "t",
  ]);
});

test("a result names the constructions that its certificate trusts", async () => {
  const text =
    "events a; automaton A { initial p }; check c: historyIndependent(A) is historyIndependent; check d: valid A | complement(A)";
  expect((await results(text)).map(({ trusts }) => trusts)).toEqual([
    ["historyIndependent"],
    undefined,
  ]);
});

test("an undecidable claim ends in unknown, with the cause and the bound", async () => {
  const [check] = open(`
    events a(v)
    automaton Any { initial p; p -> p on a }
    automaton Guess { registers x; initial p; p -> q do x := any; q -> p on a(x) }
    check c: Any satisfies Guess`).checks;
  expect(explainCheck(check).procedures.map(({ method }) => method)).toEqual([
    "subset-cube-search",
    "word-search",
  ]);
  const controller = new AbortController();
  const onProgress = (status) => status.includes("events") && controller.abort();
  const { result } = await runCheck(check, { budget: { signal: controller.signal, onProgress } });
  expect(result).toMatchObject({
    verdict: "unknown",
    reason: expect.stringMatching(/undecidable.*fewer than \d+ events/),
  });
});

describe("stored evidence", () => {
  const { checks } = open(fixture("model.myr"));
  const stored = (name) => parseEvidence({ name, text: fixture(name) });
  const certify = (file) =>
    certifyEvidence(
      checks.find(({ name }) => name === file.name),
      file,
    );

  test.each(
    readdirSync(new URL("evidence", import.meta.url)).filter((name) => name.endsWith(".json")),
  )("%s still opens", async (name) =>
    expect(await certify(stored(name))).toMatchObject({ accepted: true }),
  );

  test("is rejected with another verdict, value or claim", async () => {
    const count = stored("model.coverage.json");
    for (const change of [
      { verdict: "fails" },
      { value: 9 },
      { answers: [] },
      { name: "invariant" },
    ]) {
      expect(await certify({ ...count, ...change })).toMatchObject({ accepted: false });
    }
  });

  test.each([
    ["{", "must be JSON"],
    ["[]", "no evidence file"],
    ['{"format":"myriad-evidence","version":2}', "version 2"],
    ['{"format":"myriad-evidence","version":1}', "lacks a field"],
  ])("%s is refused", (text, message) =>
    expect(() => parseEvidence({ name: "e", text })).toThrow(message),
  );
});
