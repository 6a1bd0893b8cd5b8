import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { certifyEvidence, parseEvidence } from "../src/index.js";
import { open, results, unexpected } from "./support.js";

const pipe = (queue) => `
  events put, one, two
  system S {
    ${queue} c: p -> q
    process p { initial 0; final 1; 0 -> 1 on put do send c m(1), send c m(2) }
    process q { var last: 0..2; initial r; r -> r on one recv c m(1) do last := 1
      r -> r on two recv c m(v) if v == 2 do last := v }
  }
  automaton Whole { initial 0; final 3; 0 -> 1 on put; 1 -> 2 on one; 2 -> 3 on two }
  word gap = put two`;

describe("verdicts, all certified", () => {
  test.each(
    Object.entries({
      "a reliable queue keeps everything, and ends empty": `${pipe("queue")}
        check holds1: S satisfies Whole
        check holds2: S equivalent Whole within buffers 2
        check holds3: S rejects gap
        check holds4: empty S within buffers 1
        check holds5: configurations(S) == 4
        check holds6: S is terminating
        check fails1: S reaches p.0 & q.last > 0`,
      "a lossy queue may skip, and a lost message needs no room": `${pipe("lossy queue")}
        check fails1: S satisfies Whole
        check holds1: S accepts gap
        check holds2: S accepts gap within buffers 1
        check holds3: Whole satisfies S
        check fails2: Whole satisfies S within buffers 1
        check holds4: nonempty S & complement(Whole)
        check holds5: S reaches q.last == 2 within phases 2
        check fails3: S reaches q.last == 2 within phases 1`,
      "an automaton accepts with leftovers": `events a
        automaton A { queue c; initial 0; final 1; 0 -> 1 on a do send c m }
        check holds: nonempty A`,
      "sends read the values from before the step, and truth values travel": `
        automaton A { lossy queue c, d; var f: bool = true, g: bool; initial 0
          0 -> 1 do f := false, send c m(f)
          1 -> 2 recv c m(b) do send d n(b), send d end
          2 -> 3 recv d n(b), recv d _ if b do g := b != f }
        check holds: A reaches 3 & g`,
      "loops make processes, queues and sends, and variables can be shared": `const N = 3
        system S {
          var seen: 0..N
          for i in 1..N {
            queue c{i}: hub -> w{i}
            process w{i} { initial idle; idle -> done recv c{i} go(i) do seen += 1 }
          }
          process hub { initial 0; 0 -> 1 do for i in 1..N { send c{i} go(i) } }
          final if seen == 0 & hub.1
        }
        check holds1: S never seen == N & !(for i in 1..N { w{i}.done })
        check holds2: S reaches seen == N
        check holds3: empty S`,
      "a proof with losses covers an endless reliable queue": `
        automaton A { queue c; initial 0; 0 -> 0 do send c a; 0 -> 1 recv c b }
        check holds1: A never 1
        check fails: A is terminating
        check holds2: A is terminating within buffers 5`,
      "`send` and `recv` stay ordinary names": `
        automaton A { var send: 0..1; initial go; go -> recv
          recv -> go do send := 1 }
        check holds: A reaches recv & send == 1`,
    }),
  )("%s", async (_, text) => expect(await unexpected(text)).toEqual([]));

  test("a KMC file is recognised, and its machines are m0, m1, …", async () => {
    const text = ".outputs\n.state graph\nq 0 ! m q\n.marking q\n.end";
    const claims = ["configurations(M) == 4 within buffers 3", "M reaches m0.q"];
    expect(await results(text, { claims })).toMatchObject([
      { verdict: "holds", value: 4, certified: true },
      { verdict: "holds", certified: true },
    ]);
  });
});

test("a claim that only reliability makes true is unknown, with the cause", async () => {
  const [result] = await results(`
    automaton A { queue c; initial 0; 0 -> 1 do send c a; 1 -> 1 do send c b; 1 -> 2 recv c b }
    check c: A never 2`);
  expect(result.verdict).toBe("unknown");
  expect(result.reason).toMatch(/`c` is a reliable queue.*undecidable.*\d+ configurations/);
});

test("a witness has a table, and a chart that pairs receives with sends", async () => {
  const [{ witness }] = await results(`${pipe("lossy queue")}; check c: S accepts gap`);
  expect(witness.table.rows.at(-1)).toEqual(["2", "two (1 lost) ?m(2)", "1", "r", "-", "q.last=2"]);
  expect(witness.chart).toMatchObject({
    lifelines: ["p", "q"],
    messages: [
      { label: "c: m(1)", from: 0, towards: 1, to: "lost" },
      { label: "c: m(2)", from: 0, towards: 1, to: 1 },
    ],
  });
});

const inProcess = (line) =>
  `events a, d(v); system S { queue c: p -> q; process q { initial 0 }; process p { initial 0\n${line} } }`;
const claim = (text) =>
  `${pipe("queue")}; automaton R { registers x; initial 0 }\n${text}`.replace(/\n(?=.*\n)/g, ";");

test.each([
  ["automaton A { initial 0\n0 -> 0 recv c m }", "2:8 this automaton has no channel"],
  ["automaton A { initial 0\n0 -> 0 do for i in 1..2 { send c m } }", "2:27 this automaton has no"],
  ["system S {\nheap b }", "2:1 expected `process`"],
  ["system S { queue c: p ->\nz; process p { initial 0 } }", "2:1 unknown process `z`"],
  ["system S { var x: bool; process p { initial 0\nvar x: bool } }", "2:5 `x` is already a shared"],
  [inProcess("0 -> 0 recv c m"), "2:8 only `q` may receive from `c`, not `p`"],
  [inProcess("0 -> 0 do send k m"), "2:16 unknown channel `k`"],
  [inProcess("0 -> 0 do send c m(1), send c m"), "2:24 message `m` carries 0 value(s) here"],
  [inProcess("0 -> 0 do send c m(y)"), "2:20 unknown register, variable or value `y`"],
  [
    inProcess("0 -> 0 on d"),
    "2:11 in a model with channels and no registers, events cannot carry data",
  ],
  [claim("check c: S never q.gone"), "2:18 unknown location `q.gone`"],
  [claim("check c: S satisfies R"), "2:10 `R` uses data values"],
  [claim("check c: S never p.1 within contexts 2"), "2:22 `contexts` needs all structures"],
  [claim("check c: S never p.1 within phases 2"), "2:22 `phases` needs all structures"],
  [claim("check c: S never p.1 within buffers -1"), "2:37 a bound cannot be negative"],
  [claim("check c: S never p.1 within bufers 1"), "2:29 expected a bound"],
  [claim("check c: empty R within buffers 2"), "2:18 no procedure takes this claim `within"],
  [claim("check c: 1 < 2 within buffers 2"), "2:16 no procedure takes this claim `within"],
  [claim("check c: count(deadTransitions(R)) < 2 within buffers 2"), "2:40 no procedure takes"],
])("bad input %# is refused with its place", (text, expected) => {
  let found = "no error";
  try {
    open(text);
  } catch ({ diagnostic: { line, column, message } }) {
    found = `${line}:${column} ${message}`;
  }
  expect(found).toContain(expected);
});

test.each(["run", "lasso", "basis", "ranking", "descent", "closure"])(
  "a stored %s still opens",
  async (kind) => {
    const read = (name) =>
      readFileSync(new URL(`channel-evidence/${name}`, import.meta.url), "utf8");
    const file = parseEvidence({ name: kind, text: read(`model.${kind}.json`) });
    const check = open(read("model.myr")).checks.find(({ name }) => name === kind);
    expect(file.answers[0].evidence.kind).toBe(kind);
    expect(await certifyEvidence(check, file)).toMatchObject({ accepted: true });
  },
);
