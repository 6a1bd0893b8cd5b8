import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { certifyEvidence, parseEvidence } from "../src/index.js";
import { open, results } from "./support.js";

const HEAD = "data naturals\nevents a(v), b(v)\n";

/** The way through location 1 balances each value's flow, but in the wrong order. */
const QUEUE = (ending) => `automaton Q {
  memory st[]: idle, busy; counters n; registers p = any
  initial 0; final 2 if ${ending} & all st[] == idle
  0 -> 1 on a(d) if st[d] == busy & d < p do st[d] := idle, n += 1
  1 -> 2 on b(d) if st[d] == idle do st[d] := busy
  0 -> 3 on b(d) if st[d] == idle & d % 2 == 1 do st[d] := busy
  3 -> 3 on b(d) if st[d] == idle & d % 2 == 1 do st[d] := busy
  3 -> 4 on a(d) if st[d] == busy & d < p do st[d] := idle, n += 10
  4 -> 2 on a(d) if st[d] == busy & d < p do st[d] := idle, n += 10
}`;

test.each(
  Object.entries({
    "sums that split only over the rationals": `ltl f = G(2*countSame(a) + 3*countSame(b) == 7 | 3*countSame(a) + 5*countSame(b) == 16)
      ltl odd = count(a) % 2 == 1
      ltl thirds = G(2*countSame(a) + 3*countSame(b) == 12 & countSame(a) >= 1)
      ltl four = count(b) == 1
      ltl gap = G(countSame(true) % 4 == 0 & countSame(true) <= 8 & (countSame(a) == 0 | countSame(b) == 0)) & count(a) == 6
      check fails1: satisfiable f & odd
      check fails2: satisfiable thirds & four
      check fails3: satisfiable gap
      ltl strip = G(2*countSame(b) <= countSame(a) & countSame(a) <= 3) & count(a) == 6 & count(b) == 3 & G(countSame(a) == 3)
      check fails4: satisfiable strip`,
    "what is outside a class": `ltl f = G(countOther(a) >= 3 & countSame(a) >= 2)
      ltl four = count(a) == 4
      ltl six = count(a) == 6
      ltl parity = G(countOther(true) % 2 == 0 & countSame(true) % 2 == 1)
      ltl even = count(true) % 2 == 0
      check fails1: satisfiable f & four
      check holds1: satisfiable f & six
      check fails2: satisfiable parity & even`,
    "shared terms at few classes, or with few values": `ltl once = exists p. F(countSame(a) == p) & count(a) < p
      ltl few = exists p. G(countSame(true) <= 2 & countSame(a) >= p) & p >= 3
      ltl frozen = F(freeze x. count(data == x) > countSame(true))
      check fails1: satisfiable once
      check fails2: satisfiable few
      check fails3: satisfiable frozen`,
    "products, which the paper's procedure gets wrong": `ltl rows(p) = G(countSame(a) == 1 & countSame(b) == p)
      ltl twelve = exists p. rows(p) & count(a) == 4 & count(b) == 12
      ltl eleven = exists p. rows(p) & count(a) == 4 & count(b) == 11
      ltl square = G(countSame(a) == 1 & countSame(b) == count(a)) & count(b) == 8
      check holds1: satisfiable twelve
      check fails1: satisfiable eleven
      check fails2: satisfiable square`,
    "an order that the totals do not show": `${QUEUE("n <= 1")}
      check holds1: empty Q`,
    "an order, with values that run out": `${QUEUE("n >= 1 & p <= 3")}
      ${QUEUE("n >= 1 & p <= 4").replace("Q", "R")}
      check holds1: empty Q
      check fails1: empty R`,
    "automata without counters, and the empty word": `automaton Pairs { initial 0; final 0; 0 -> 1 on a(d) if d > 5; 1 -> 0 on b }
      automaton Even { counters n; initial q; final q if n % 2 == 0; q -> q on _ do n += 1 }
      ltl f = count(a) == count(b)
      word none = ()
      check holds1: Pairs satisfies Even
      check holds2: Pairs satisfies f
      check holds3: Even accepts none
      check holds4: automaton(f) rejects none
      check holds5: automaton(f) equivalent f
      check fails1: Even satisfies Pairs`,
    "a universal variable": `ltl g = count(a) >= 1 & forall p. count(a(p)) <= 1
      check holds1: satisfiable g`,
  }),
)("%s", async (_, text) => {
  const all = await results(HEAD + text);
  expect(all.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual(
    all.map(({ name }) => `${name} ${name.slice(0, -1)}`),
  );
});

test("the domain decides how many values there are", async () => {
  const text =
    "events a(v)\nltl f = G(data < 2 & countSame(a) == 1) & count(a) == 3\ncheck c: satisfiable f";
  const [[naturals], [integers]] = [
    await results(`data naturals\n${text}`),
    await results(`data integers\n${text}`),
  ];
  expect([naturals.verdict, integers.verdict, integers.certified]).toEqual([
    "fails",
    "holds",
    true,
  ]);
});

test("an undecidable claim names its cause", async () => {
  const [{ verdict, reason }] =
    await results(`${HEAD}automaton G { counters n; initial q; q -> q on _; q -> q on _ do n += 1; final q if n == 0 }
    check c: valid G`);
  expect([verdict, reason]).toEqual([
    "unknown",
    expect.stringContaining("inclusion in an automaton with choices"),
  ]);
});

test.each([
  ["G(countSame(true) == 3 | countSame(true) == 5)", "3, 5, 6, 8 + k for k >= 0"],
  ["G(countSame(a) == countSame(b))", "2 + 2k for k >= 0"],
  ["G(data < 2 & countSame(true) == 2)", "2, 4"],
  ["count(a) < 0", "none"],
])("the lengths of %s", async (formula, value) => {
  expect(await results(`${HEAD}ltl f = ${formula}\nshow n: lengths(f)`)).toMatchObject([{ value }]);
});

const block = (lines) => `${HEAD}automaton A { counters c[], n; initial q; ${lines} }`;

test.each([
  ["events a(v)\nltl f = count(a) == 1", "needs whole numbers"],
  ["data 0..3\nevents a(v)\nautomaton A { counters c[]; initial q; q -> q pick e }", "cannot pick"],
  ["data naturals\nevents a(v), tick\nltl f = count(a) == 1", "`tick` carries 0"],
  [`${HEAD}ltl f = count(a) == data`, "only inside counts"],
  [`${HEAD}ltl f = count(a) * count(b) == 4`, "a constant on one side"],
  [`${HEAD}ltl f = count(a) % 0 == 4`, "positive whole constant"],
  [`${HEAD}ltl f = count(a) == 1/2`, "not a whole number"],
  [`${HEAD}ltl f = count(a) == p`, "unknown variable `p`"],
  [`${HEAD}ltl f = count(c) == 1`, "unknown event"],
  [`${HEAD}ltl f(p) = count(a) == p\ncheck c: satisfiable f`, "has parameters"],
  [block("q -> q on a(d) if c[d] < 3"), "only in a `final` line"],
  [block("q -> q on a(d) do c[e] += 1"), "needs the event's value"],
  [block("q -> q on a(d) do n[d] += 1"), "one counter for all values"],
  [block("q -> q on a(d) do c[d] -= 1"), "can only grow"],
  [block("q -> q"), "must read an event"],
  [block("final q if c[] == 1"), "belongs to one value"],
  [block("memory st[]: x, y; final q if all (st[] == z)"), "unknown state"],
  [block("registers r"), "must be a parameter"],
  ["events a\nautomaton A { lossy counters c[]; initial q }", "no memory for each value"],
])("bad input %# is refused", (text, message) => {
  expect(() => open(text).checks).toThrow(message);
});

const stored = (name) => ({
  name,
  text: readFileSync(new URL(`semilinear-evidence/${name}`, import.meta.url), "utf8"),
});

test.each([
  ["nothing", () => {}, true],
  ["a parameter", ({ readings }) => (readings[0].parameters = ["77"]), false],
  ["a run", ({ readings }) => readings[1].run.fill(0), false],
  ["the length", ({ word }) => word.pop(), false],
  ["the values", ({ word }) => word.forEach((event) => (event.values = [-1])), false],
])("stored evidence after damage to %s", async (_, damage, accepted) => {
  const file = parseEvidence(stored("model.readings.json"));
  damage(file.answers[0].evidence);
  expect(await certifyEvidence(open(stored("model.myr").text).checks[0], file)).toMatchObject({
    accepted,
  });
});
