import { describe, expect, test } from "vitest";
import { open, results, storedEvidence, unexpected } from "./support.js";

const { MODEL, accepts } = storedEvidence("accumulator-evidence");
const HEAD = "data rationals\nevents v(x), pair(a, b), reset\n";

test.each(
  Object.entries({
    "statements run in turn, and actions at once": `
      reducer R { var a = 1, b = 2; on reset { a := b; b := a; } output (a, b); }
      automaton A { accumulators a = 1, b = 2; initial p; output p: (a, b); p -> p on reset do a := b, b := a }
      word w = reset
      word other = v(1)
      check holds1: R maps w to (2, 2)
      check holds2: A maps w to (2, 1)
      check holds3: R maps other to (1, 2)
      check holds4: A maps other to {}
      check fails1: A implies R`,
    "events with two values": `
      reducer ArgMax { var best = 0, key = 0; on pair(k, score) { if score > best { best := score; key := k; } } output key; }
      reducer Tied {
        var best = 0, key = 0;
        on pair(k, score) { if score > best | score == best & k > key { best := score; key := k; } }
        output key;
      }
      check fails1: ArgMax is commutative
      check holds1: Tied is commutative`,
    "loops, flags and a condition on the output": `
      reducer Top {
        var for i in 1..3 { t{i} = 0 }, carry = 0, spare = 0, rose: bool = false;
        on v(x) { rose := x > t1; carry := x; for i in 1..3 { if carry > t{i} { spare := t{i}; t{i} := carry; carry := spare; } } }
        output t1 + t2 + t3 if t3 > 0;
      }
      word few = v(1) v(2)
      word many = v(1) v(5) v(2) v(4)
      check holds1: Top is commutative
      check holds2: Top maps many to 11
      check holds3: Top rejects few
      check holds4: Top reaches !rose & output == 3`,
    "strict guards": `
      automaton A { accumulators y; initial p; p -> p on v(x) if 0 < x & x < 1 do y += x }
      check holds1: A reaches y == 77.25
      check holds2: A reaches y >= 100`,
  }),
)("%s", async (_, text) => {
  expect(await unexpected(HEAD + text)).toEqual([]);
});

test("over the integers a witness is made of integers", async () => {
  const text = (limit) => `data integers\nevents v(x)
    automaton A { accumulators y; initial p; p -> p on v(x) if 0 < x & x < ${limit} do y += x - 1 }
    check c: A never y != 0`;
  const [[narrow], [wide]] = [await results(text(2)), await results(text(3))];
  expect([narrow.verdict, wide.verdict, wide.witness.word]).toEqual(["unknown", "fails", "v(2)"]);
});

test("a limit that strict guards only approach is not called reachable", async () => {
  const [result] =
    await results(`${HEAD}automaton A { accumulators y; initial p; p -> q on v(x) if x > 0 do y := x }
    check c: A reaches q & y == 0`);
  expect(result.verdict).toBe("unknown");
});

test("several demands are refuted by one sum of them, but not by corners alone", async () => {
  const found =
    await results(`${HEAD}automaton A { accumulators a, n; initial p; p -> p on v(x) if 0 <= x & x <= 1 do a += x, n += 1 }
    check sum: A reaches a >= 5 & n <= 4
    check between: A reaches a == 1/3 & n == 1`);
  expect(found[0].verdict).toBe("fails");
  expect(found[1].verdict).not.toBe("fails");
});

test("a failed order shows both inputs with their results", async () => {
  const { witness } = (await results(MODEL)).find(({ name }) => name === "words");
  expect(witness.table.rows).toEqual([
    ["v(1) v(2)", "2"],
    ["v(2) v(1)", "1"],
  ]);
});

test("the invariants are all equations of each location", async () => {
  const [{ value }] = await results(`${HEAD}automaton A {
      var k: 0..2 = 0
      registers r; accumulators a = 1, b
      initial p
      p -> p on v(x) do k := k + 1, a += x + 1, b -= x/2
      p -> q on v(x) if k == 0 do r := x, b := 3
      lost -> p
    }
    show laws: invariants(A)`);
  expect(value).toEqual(["p: b == 1/2*k - 1/2*a + 1/2", "q: k == 0", "q: a == 1", "q: b == 3"]);
});

test.each([
  [
    "automaton A { accumulators y; initial p; p -> p on v(x) if x < y }",
    "the accumulator `y` cannot be compared",
  ],
  ["automaton A { accumulators y; initial p; p -> p on v(y) }", "with an accumulator"],
  ["automaton A { accumulators y; initial p; p -> p on v(x) do y := x * y }", "is not affine"],
  [
    "automaton A { registers r; initial p; output p: r; p -> p on v(x) if x < r + 1 }",
    "not after arithmetic",
  ],
  ["automaton A { registers r = any; initial p; output p: r }", "cannot guess"],
  ["automaton A { accumulators y; initial p; final p; output q: y; p -> q }", "is not final"],
  ["automaton A { accumulators y; initial p; q -> q do z := 1 }", "unknown variable `z`"],
  [
    "reducer R { var s = 0, t = 0; on v(x) { s += x; t := s; if t > 1 { } } }",
    "`s` can be compared",
  ],
  ["reducer R { var k: 0..1 = 0; on v(x) { if k == 2 { k := x; } } }", "is a finite variable"],
  ["reducer R { on v(x) { } on v(y) { } }", "has a handler already"],
  ["reducer R { var s = 0; on v(x) { s += x s += x } }", "expected `;`"],
  ["reducer R { var k: 0..1000000000 = 0; on v(x) { k += 1; } }", "expands the file"],
  ["reducer R { var s = 0; output (s, s); }\ncheck c: R never output != 0", "is a tuple"],
  ["circuit C { a = 1/2 }", "expected an integer or an earlier gate"],
])("a slip is located: %s", (text, message) => {
  expect(() => open(HEAD + text)).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(message),
      diagnostic: expect.objectContaining({ file: "m.myr" }),
    }),
  );
});

describe("stored evidence", () => {
  test.each([
    ["hulls", "twice += 2*x", "twice += 3*x"],
    ["hulls", "!= 2*once", "!= 2*once + 1"],
    ["order", "once += x", "once := x"],
    ["run", "x <= 1", "x <= 0"],
    ["words", "last := x", "last += x"],
    ["outputs", "twice - once", "twice"],
  ])("%s is accepted, but not once %s is changed", async (name, from, to) => {
    expect([await accepts(name, MODEL), await accepts(name, MODEL.replace(from, to))]).toEqual([
      true,
      false,
    ]);
  });

  test.each([
    ["hulls", ({ spans }) => spans[0].pop()],
    ["hulls", ({ spans }) => spans[0].splice(0)],
    ["order", ({ spans }) => spans.pop()],
    ["run", ({ run }) => run.legs.pop()],
    ["run", ({ run }) => (run.start = 1)],
    ["words", ({ words }) => words[1].pop()],
    ["outputs", ({ outputs }) => outputs.push("7")],
  ])("%s is rejected after damage %#", async (name, damage) => {
    expect(await accepts(name, MODEL, damage)).toBe(false);
  });
});
