import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writeMyr } from "@myriad/data-automata/formats";
import { formatWord } from "@myriad/data-words";
import { Monitor } from "@myriad/monitor";
import * as draw from "../../../tooling/oracles/classes/arbitraries.js";
import * as oracle from "../../../tooling/oracles/classes/semantics.js";
import { readWatches } from "../src/index.js";
import { open, results, storedEvidence, unexpected } from "./support.js";

const { AB, automatonOf, dice, groupedOf, pipeOf, wordOf, wordsOf } = draw;
const EVENTS = { events: AB.map(({ name }) => ({ name, parameters: ["d"] })) };
const HEAD = "events a(d), b(d)\n";
const loop = (name, body, kind = "") => `${kind} automaton ${name} {\n initial q\n${body}\n}\n`;

/** Its last line makes sure that both tags are emitted somewhere. */
const textOf = (language) =>
  writeMyr(language, EVENTS) + loop("Tags", "q -> q on a do emit s; q -> q on b do emit t");

const anyLanguage = (random) =>
  random.one(
    () => wordsOf(automatonOf(random, ["cell", "all", "counter", "silent"])),
    () => wordsOf(automatonOf(random, ["cell", "all", "pick", "register", "guess", "literal"])),
    () => wordsOf(draw.twoWayOf(random)),
    () => wordsOf(draw.alternatingOf(random)),
    () => draw.perValueOf(random),
    () => draw.dataAutomatonOf(random),
    () => pipeOf(random, ["jump"], wordsOf(groupedOf(random, ["s", "t"]))),
  )();

test("an automaton that is written out and read again has the words of its definition", () =>
  fc.assert(
    fc.asyncProperty(dice, async (random) => {
      const language = anyLanguage(random);
      const checks = random.many(6, (at) => {
        const word = wordOf(random, AB, 4);
        const verdict = oracle.accepts(language, word) ? "holds" : "fails";
        return `word w${at} = ${formatWord(word)}\ncheck ${verdict}${at}: M accepts w${at}`;
      });
      expect(await unexpected(textOf(language) + checks.join("\n"))).toEqual([]);
    }),
  ));

describe("a monitor", () => {
  const watching = (text, options) => new Monitor(readWatches({ name: "m.myr", text }), options);

  test("objects to exactly the logs that are rejected, also across a snapshot", () =>
    fc.assert(
      fc.property(dice, (random) => {
        const language = anyLanguage(random);
        const specification = readWatches({ name: "m.myr", text: `${textOf(language)}watch m: M` });
        for (const word of random
          .many(8, () => wordOf(random, AB, 4))
          .filter(({ length }) => length > 0)) {
          let monitor = new Monitor(specification);
          for (const { name, values } of word) {
            monitor.feed(name, values);
            const snapshot = JSON.parse(JSON.stringify(monitor.snapshot()));
            (monitor = new Monitor(specification)).restore(snapshot);
          }
          monitor.finish();
          expect(monitor.summary.violations.get("m") === 0).toBe(oracle.accepts(language, word));
        }
      }),
    ));

  test("names each value that breaks a perValue, and shards share them out", () => {
    const text = `${HEAD}automaton Once { initial 0; final 2; 0 -> 1 on a; 1 -> 2 on b }\nlet Each = perValue(Once)\nwatch each: Each`;
    const found = (options) => {
      const monitor = watching(text, options);
      const early = ["a1", "b2", "a3", "b1", "b2", "b1"].flatMap(([name, value]) =>
        monitor.feed(name, [value]),
      );
      return [...early, ...monitor.finish()].map(({ event, bindings, settledBy = "" }) =>
        `${event} ${bindings.d} ${settledBy}`.trim(),
      );
    };
    expect(found()).toEqual(["2 2", "6 1", "3 3 end"]);
    expect([1, 2].flatMap((index) => found({ shard: { index, count: 2 } })).sort()).toEqual(
      found().sort(),
    );
  });
});

test("Presburger guards, picks, silent pumping and determinism are decided and certified", async () => {
  const text = `${HEAD}
    ${loop("Odd", "counters c[]; final r\n q -> q on a(d) do c[d] += 2\n q -> r on b(d) if exists i. c[d] == 2*i + 1")}
    ${loop("Seven", "counters c[]; final r\n q -> q on a(d) do c[d] += 3\n q -> r on b(d) if c[d] > 0 & (2 * c[d] + 1) % 7 == 1")}
    ${loop("Pump", "counters c[], n; final q if n == 0 & all (c[] == 0)\n q -> q pick e, f if c[e] == 0 & c[f] == 0 do c[e] := 1, c[f] := 1\n q -> q on a(d) if c[d] == 1 do c[d] := 0")}
    ${loop("Same", "counters c[]\n q -> q on a(d) if c[d] == 0 do c[d] += 1\n q -> q on a(d) if c[d] <= 0 do c[d] := 1")}
    ${loop("Late", "counters c[]\n q -> q on a(d) do c[d] += 1\n q -> q on a(d) if c[d] > 4 do c[d] += 2")}
    word two = a(1) a(2)
    word three = a(1) a(2) a(1)
    check holdsOdd: empty Odd
    check failsSeven: empty Seven
    check holdsSevenBounded: empty Seven within repeats 7
    check holdsTwo: Pump accepts two
    check failsThree: Pump accepts three
    check holdsSame: Same is deterministic
    check failsLate: Late is deterministic
    check failsPump: Pump is deterministic
    check holdsReaches: Late reaches !all (c[] < 9)
    check holdsForm: intersection(Same, Late) is classCounter
    check failsForm: Pump is classCounter`;
  expect(await unexpected(text)).toEqual([]);
});

test("formulas meet propositions, events without a value, and second values", async () => {
  const texts = [
    `props p, q, unused
     mso answered = forall x. p(x) -> exists y. x < y & x ~ y & q(y) & !p(y)
     mso lastIsP = exists x. p(x) & !(exists y. x < y)
     check holdsLast: unsatisfiable answered & lastIsP
     check failsValid: valid answered`,
    `data order
     events tick, put(key, version)
     mso rising = forall x. forall y. nextValue(x, y, 2) -> x < y
     mso falling = exists x. exists y. x < y & data(y, 2) < data(x, 2)
     mso keysOnce = forall x. forall y. x ~ y -> x == y
     check holdsSorted: unsatisfiable rising & falling
     check holdsKeys: valid keysOnce within repeats 1
     check failsKeys: valid keysOnce within repeats 2`,
  ];
  for (const text of texts) expect(await unexpected(text)).toEqual([]);
});

test("each construction is shown as a file that has the same words", async () => {
  const text = `data order\n${HEAD}
    automaton Changes { registers r; initial q; q -> q on _(d) if d != r do r := d }
    mso topIsB = forall x. (exists y. nextValue(x, y)) | b(x)
    mso climbs = forall x. forall y. next(x, y) -> nextValue(x, y)
    let Each = toClassMemory(Changes)\n`;
  const words = ["a(1) b(2)", "b(2) a(1)", "a(1) a(1)", "a(2) b(1)"];
  const claims = (name) =>
    words
      .map((word, at) => `word w${at} = ${word}\ncheck c${at}: ${name} accepts w${at}`)
      .join("\n");
  const verdicts = async (file) => (await results(file)).map(({ verdict }) => verdict);
  const calls = [
    "toClassCounter(Changes)",
    "toContextCounter(Changes)",
    "toDataAutomaton(Each)",
    "complement(toGrouped(topIsB))",
    "union(toSortedAutomaton(climbs), toSortedAutomaton(topIsB))",
    "toOrderedAutomaton(climbs)",
    "toMso(toGrouped(topIsB))",
  ];
  for (const call of calls) {
    const [{ value }] = await results(`${text}let L = ${call}\nshow written: L`);
    expect(await verdicts(`${value}\n${claims("L")}`), call).toEqual(
      await verdicts(`${text}let L = ${call}\n${claims("L")}`),
    );
  }
});

test.each([
  [loop("A", "counters c[]\n q -> q on a(d) do c[d] -= 1"), "not lowered"],
  [loop("A", "counters c[], e[]\n q -> q on a(d) if c[d] < e[d]"), "only one counter"],
  [loop("A", "counters c[]\n q -> q on a(d) if c[d] * c[d] == 4"), "linear"],
  [loop("A", "counters c[]\n q -> q on a(d) if c[] == 1"), "only inside `all`"],
  [loop("A", "memory st[]: off, lit\n q -> q on a(d) do st[d] := lid"), "unknown state"],
  [loop("A", "counters c[]\n q -> q on a(d) pick d"), "needs a new name"],
  [loop("A", "counters c[]\n q -> q on a do back"), "only a `twoway"],
  [loop("A", "stack s\n q -> q on a pick e"), "cannot pick"],
  [loop("A", "q -> q on a do emit t") + loop("B", "q -> q on u"), "unknown event `u`"],
  [loop("A", "q -> q on a if jump == 1"), "needs `data order`"],
  [`data order\n${loop("A", "q -> q on a if jump == 2")}`, "-1, 0 or 1"],
  [`data order\n${loop("A", "q -> q on a", "grouped")}`, "written `on _`"],
  [`${loop("A", "counters c[]")}let B = perValue(A)`, "without memory"],
  [`${loop("A", "q -> r")}let B = pipe(A, A)`, "without silent steps"],
  ["mso f = exists x. exists y. nextValue(x, y)", "no order"],
])("a slip is refused: %#", (text, message) => {
  expect(() => open(HEAD + text)).toThrow(message);
});

test("the complement of a nondeterministic automaton is refused", async () => {
  const text = `${HEAD}${loop("A", "counters c[]\n q -> q on a(d) do c[d] := 1\n q -> q on a")}check c: empty complement(A)`;
  await expect(results(text)).rejects.toThrow("only a deterministic automaton");
});

describe("errata", () => {
  test("the automaton of Example 4.2.7 accepts a word in which the one value occurs twice", async () => {
    const text = `events a(d)
      automaton Printed {
        counters c[]; initial q0; final q1, q3
        q0 -> q1 on a(d) if c[d] == 0 do c[d] += 1
        q1 -> q2 on a(d) if c[d] == 1 do c[d] += 1
        q2 -> q3 on a(d) if c[d] == 2 do c[d] += 1
        for i in 0..2 { q{i} -> q{i} on a(d) if c[d] == 0 do c[d] := 0 }
      }
      word twice = a(1) a(1)
      check holds: Printed accepts twice`;
    expect(await unexpected(text)).toEqual([]);
  });

  test("padding makes the empty automaton of Lemma 6.5.2 accept", async () => {
    const text = `data order
      events x(d), pad(d)
      automaton Two { initial 0; final 2; 0 -> 1 on x; 1 -> 2 on x if jump > 1 | jump < -1 }
      automaton Padded { initial 0; final 4; 0 -> 1 on pad; 1 -> 2 on x if jump == 1
        2 -> 3 on pad if jump > 1 | jump < -1; 3 -> 4 on x if jump == 1 }
      check holds: empty Two & sorted(true)
      check fails: empty Padded & sorted(true)`;
    expect(await unexpected(text)).toEqual([]);
  });
});

describe("stored evidence", () => {
  const { MODEL, accepts } = storedEvidence("class-evidence");

  test.each(["paired", "leftOver", "swept", "member"])("%s is still accepted", async (name) => {
    expect(await accepts(name, MODEL)).toBe(true);
  });

  test.each([
    ["paired", (evidence) => delete evidence.cases[0].net],
    ["paired", (evidence) => evidence.cases[0].hopeful.pop()],
    ["paired", (evidence) => (evidence.cases = [])],
    ["swept", (evidence) => (evidence.cases[0].row = "classes 0")],
    ["leftOver", (evidence) => evidence.word.pop()],
  ])("damage to %s is noticed", async (name, damage) => {
    expect(await accepts(name, MODEL, damage)).toBe(false);
  });

  test.each([
    ["paired", "final even", "final odd"],
    ["swept", "data(x) < data(y)", "data(x) <= data(y)"],
    ["member", "a(1) a(1)", "a(1) a(2)"],
  ])("%s does not carry over to another model", async (name, old, changed) => {
    expect(await accepts(name, MODEL.replace(old, changed))).toBe(false);
  });
});
