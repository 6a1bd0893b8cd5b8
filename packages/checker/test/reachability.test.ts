import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { certifyEvidence, parseEvidence, runCheck } from "../src/index.js";
import { open, results, unexpected } from "./support.js";

const verdicts = async (text, options) =>
  (await results(text, options)).map(({ verdict }) => verdict);

test.each(
  Object.entries({
    "a start that is chosen may be the one that gets stuck": `
      net N { places a: 1..3, b; t: 2 a -> 2 a; u: a -> a if a == 3 }
      check fails: N is deadlockFree
      net O { places a: 2..any; t: 2 a -> 2 a }
      check holds: O is deadlockFree`,
    "a loss is no step, and can cause a deadlock": `
      net N { lossy places a = 1; t: a -> a }
      check fails: N is deadlockFree`,
    "an exact target is reached with numbers beyond 2^53": `
      net N { places a = 36028797018963969, b; t: 2 a -> b }
      check holds: N reaches a == 1 & b == 18014398509481984
      check holds2: N never a == 2`,
    "a final condition is no step, and sees variables": `
      events a, b
      automaton A { counters n; var seen: bool
        initial q; final q if n == 0 & seen
        q -> q on a do n += 2, seen := true; q -> q on b do n -= 1 }
      word good = a b b; word short = a b; word nothing = ()
      check holds: A accepts good
      check holds2: A rejects short
      check holds3: A rejects nothing`,
    "a maximum comes with a run and a proof": `
      net N { places a = 1000, b; t: 3 a -> 2 b }
      check holds: maximum(N, b) == 666
      check holds2: maximum(N, a + 2*b) == 1333`,
  }),
)("%s", async (_, text) => expect(await unexpected(text)).toEqual([]));

test("counts keep every digit, and may be unbounded", async () => {
  const all = await results(`
    net Bits { for i in 1..70 { places off{i} = 1, on{i}; flip{i}: off{i} -> on{i} } }
    net Pump { places a; t: 0 -> a }
    automaton Two { counters n: 0..1; initial p, q }
    show bits: configurations(Bits)
    check exact: configurations(Bits) != ${2n ** 70n + 1n}
    check endless: configurations(Pump) > ${10n ** 400n}
    show most: maximum(Pump, a)
    show starts: configurations(Two)`);
  expect(all.map(({ verdict, value }) => `${verdict} ${value}`)).toEqual(
    [2n ** 70n, 2n ** 70n, "unbounded", "unbounded", 4].map((value) => `holds ${value}`),
  );
});

test("the words of counter automata and their combinations agree with counting letters", async () => {
  const models = `
    events a, b
    automaton Balanced { counters n; initial q; final q if n == 0; q -> q on a do n += 1; q -> q on b do n -= 1 }
    automaton Even { var odd: bool; initial p; final p; p -> r on _; r -> p on _ }
    automaton Pairs { initial 0; final 0; 0 -> 1 on a; 1 -> 2 on a; 2 -> 0 on b }
    let Twice = permutations(Pairs)`;
  const count = (word, letter) => word.filter((one) => one === letter).length;
  const meanings = {
    Balanced: (word) =>
      count(word, "a") === count(word, "b") &&
      word.every((_, at) => 2 * count(word.slice(0, at + 1), "a") > at),
    Even: (word) => word.length % 2 === 0,
    Twice: (word) => count(word, "a") === 2 * count(word, "b"),
  };
  const atom = fc.tuple(fc.constantFrom(...Object.keys(meanings)), fc.boolean());
  await fc.assert(
    fc.asyncProperty(
      atom,
      atom,
      fc.constantFrom("&", "|"),
      fc.array(fc.constantFrom("a", "b"), { maxLength: 6 }),
      async (one, other, operator, word) => {
        const [left, right] = [one, other].map(
          ([name, isNegated]) => meanings[name](word) !== isNegated,
        );
        const text = [one, other]
          .map(([name, isNegated]) => `${isNegated ? "!" : ""}${name}`)
          .join(` ${operator} `);
        const expected = operator === "&" ? left && right : left || right;
        expect(
          await verdicts(
            `${models}\nword w = ${word.join(" ") || "()"}\ncheck c: ${text} accepts w`,
          ),
        ).toEqual([expected ? "holds" : "fails"]);
      },
    ),
    { numRuns: 40 },
  );
  const [even, twice, balanced] = await results(`${models}
    check even: Balanced satisfies Even; check twice: Twice satisfies Even; check balanced: Even satisfies Balanced`);
  expect([
    even.verdict,
    twice.witness.word.replace(/\^2/, " a").split(" ").sort(),
    balanced.witness.word,
  ]).toEqual(["holds", ["a", "a", "b"], "a a"]);
});

const WORKFLOW = "places start, left, right, end; split: start -> left + right";

test.each([
  [`${WORKFLOW}; join: left + right -> end`, undefined],
  [
    `${WORKFLOW}; one: left -> end; other: right -> end`,
    "N has ended a case, with tokens left over, after these steps.",
  ],
  [
    "places start, left, right, end; l: start -> left; r: start -> right; join: left + right -> end",
    "The case can never end",
  ],
  [`${WORKFLOW}; join: left + right -> end; odd: 2 left -> end`, "`odd` can never fire"],
])("a workflow says what is wrong with it: %#", async (body, summary) => {
  const [{ verdict, witness }] = await results(`net N { ${body} }; check c: N is sound`);
  expect([verdict, witness?.summary]).toEqual(
    summary ? ["fails", expect.stringContaining(summary)] : ["holds", undefined],
  );
});

test.each([
  [
    "net N { places a, b, c; t: a + b -> c }; check c: N is sound",
    "neither `a` nor `b` has an incoming arc",
  ],
  ["net N { places a = 2, b; t: a -> b }; check c: N is sound", "must start with one token"],
  ["automaton A { counters n; initial p }; check c: A is live", "property of nets"],
  ["net N { places a, b }; show s: maximum(N, a - b)", "positive factors"],
  ["automaton A { counters n; initial p; final q if m == 0 }", "unknown counter or variable `m`"],
  ["automaton A { registers x; initial p; final p if x == 0 }", "a stack or counters"],
])("%s is refused", (text, message) => expect(() => open(text)).toThrow(message));

const PNML = `<pnml><net id="n"><page id="g">
  <place id="p1"><name><text>in tray</text></name><initialMarking><text>1</text></initialMarking></place>
  <place id="p2"><name><text>done</text></name></place>
  <transition id="t1"><name><text>sign</text></name></transition>
  <arc id="a" source="p1" target="t1"/><arc id="b" source="t1" target="p2"/></page></net></pnml>`;

test("a PNML net is asked by id or label, and answers in labels", async () => {
  const [{ name, witness }] = await results(PNML);
  expect([name, witness.table.columns, witness.table.rows[1]]).toEqual([
    "deadlockFree",
    ["step", "fires", "in tray", "done"],
    ["1", "sign", "0", "1"],
  ]);
  expect(await verdicts(PNML, { claims: ["M reaches done == 1 & p1 == 0"] })).toEqual(["holds"]);
});

test("a property file may be LoLA's, the contest's or .myr", async () => {
  const ask = (text) => results(PNML, { properties: { name: "f", text } });
  expect(await ask("EF p2 = 1 : AG p2 = 0 : MAX(p1 + p2) : AG EF p1 = 1")).toMatchObject([
    { verdict: "holds", certified: true },
    { verdict: "fails", certified: true },
    { value: 1, certified: true },
    { verdict: "unknown" },
  ]);
  expect(await ask("EF p2 = 1 : EF 2 <= p1 + p2 : EF p1 - p2 > 1")).toMatchObject(
    ["p2 == 1", "p1 + p2 > 1", "p1 >= p2 + 2"].map((text) => ({ claim: `M reaches ${text}` })),
  );
  expect(() => open(PNML, { properties: { name: "f", text: "\n" } })).toThrow("the file is empty");
  const bound =
    "<property-set><property><id>b</id><formula><place-bound><place>p2</place></place-bound></formula></property></property-set>";
  expect(await ask(bound)).toMatchObject([{ name: "b", value: 1 }]);
  expect(await ask("check c: M is sound")).toMatchObject([{ verdict: "holds" }]);
});

test("evidence cannot be made to show another maximum", async () => {
  const [check] = open("net N { places a = 3, b; t: a -> b }; show s: maximum(N, b)").checks;
  const { evidence } = await runCheck(check);
  const [answer] = evidence.answers;
  const forged = [
    {
      ...evidence,
      value: 2,
      answers: [{ ...answer, evidence: { ...answer.evidence, value: "2" } }],
    },
    { ...evidence, value: 2, answers: [{ ...answer, outline: { kind: "count", value: "2" } }] },
  ];
  for (const file of forged) expect((await certifyEvidence(check, file)).accepted).toBe(false);
});

const folder = new URL("reachability-evidence/", import.meta.url);

test.each(readdirSync(folder).filter((name) => name.endsWith(".json")))(
  "%s still opens",
  async (name) => {
    const read = (file) => readFileSync(new URL(file, folder), "utf8");
    const file = parseEvidence({ name, text: read(name) });
    const check = open(read("model.myr")).checks.find((one) => one.name === file.name);
    expect(await certifyEvidence(check, file)).toMatchObject({ accepted: true });
  },
);
