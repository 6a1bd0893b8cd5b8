import { describe, expect, test } from "vitest";
import { open, results, storedEvidence, unexpected } from "./support.js";

test("a loop sends any word of values, and keeps only those that it cannot overwrite", async () => {
  const text = `automaton A {
      registers kept = any, other = any, x = any, u
      initially kept != other & x != kept & x != other
      var n: 0..6 = 0
      lossy queue c
      initial loop
      loop -> loop if x' != kept & x' != other do x := any, send c m(x')
      loop -> loop do kept := other, other := kept
      loop -> read
      read -> read recv c m(v) if v != u do u := v, n += 1
      read -> leaked recv c m(kept)
    }
    check holds1: A reaches n == 6 & u == x within phases 2
    check holds2: A never leaked within phases 5
    check holds3: A never leaked
    check fails4: A reaches n == 1 within phases 1`;
  expect(await unexpected(text)).toEqual([]);
});

test("messages mix data values with numbers, truth values and literals", async () => {
  const text = `events put(d), get(d)
    system S {
      lossy queue c: p -> q
      registers last
      process p {
        var bit: 0..1 = 0
        initial 0
        0 -> 1 on put(d) if d != "bad" | bit == 1 do send c frame(bit, d, bit == 0), last := d
        1 -> 0 do bit := 1
      }
      process q {
        registers seen
        initial 0
        final 1
        0 -> 1 on get(v) recv c frame(b, v, first) if first & b == 0 do seen := v
        0 -> alarm recv c frame(_, "bad", _)
      }
    }
    check holds1: S never q.seen == "bad" within phases 4
    check holds2: S reaches q.alarm within phases 2
    check holds3: S reaches q.1 & q.seen != last within buffers 1
    check holds4: nonempty S within phases 2
    check holds5: empty S within phases 1`;
  expect(await unexpected(text)).toEqual([]);
});

test("fresh values never return, but one may be a literal of the condition", async () => {
  const text = `automaton A {
      registers x, y
      lossy queue c
      initial 0
      0 -> 1 do x := fresh
      1 -> 2 do send c m(x), x := empty
      2 -> 3 do y := fresh
      3 -> 4 recv c m(v) do x := v
    }
    check holds1: A never 4 & x == y
    check holds2: A reaches 4 & x == "root"
    check holds3: A never 4 & x == "root" & y == "root" within buffers 1
    check holds4: A reaches 4`;
  expect(await unexpected(text)).toEqual([]);
});

test("a reliable queue, or a pair of values, is searched and never guessed at", async () => {
  const text = `automaton A {
      registers x = any
      lossy queue c
      initial 0
      0 -> 0 do x := any, send c pair(x', x')
      0 -> split recv c pair(a, b) if a != b & a != x
    }
    automaton B {
      registers x = any
      queue c
      initial 0
      0 -> 1 if x' != x do send c m(x), send c m(x'), x := any
      1 -> skipped recv c m(x)
    }
    check one: A never split within phases 2
    check two: B never skipped`;
  const [one, two] = await results(text);
  expect([one.verdict, two.verdict, two.certified]).toEqual(["unknown", "holds", true]);
  expect(one.reason).toContain("several data values");
});

test.each([
  ["0 -> 1 if x < y", "", "only be compared for equality"],
  ["0 -> 1 do x := n", "", "no data value"],
  ["0 -> 1 do send c m(x), send c m(n)", "", "no data value"],
  ["0 -> 1 do x := y, x := any", "", "assigned twice"],
  ["0 -> 1 recv c m(v) do n := v, x := v", "", "expected an integer"],
  ["", "check c: A is terminating", "takes `reaches`, `never`"],
  ["", "check c: A never 0 within phases 0", "at least one phase"],
  ["", "system S { bag b; process p { registers r; initial 0 } }", "must be a queue"],
])("%s%s is refused", (line, rest, message) => {
  const text = `automaton A { registers x, y; var n: 0..1; lossy queue c; initial 0; ${line} }\n${rest}`;
  expect(() => open(text.replace(";  }", " }"))).toThrow(message);
});

describe("stored evidence", () => {
  const { MODEL, accepts } = storedEvidence("data-channel-evidence");

  test("a witness shows the values of messages and registers", async () => {
    const [{ witness }] = await results(MODEL);
    expect(witness.table.rows.at(-1)).toEqual(["2", "?m(1)", "got", "-", "1", "1"]);
  });

  test.each(["run", "sets", "configurations", "reduction"])(
    "%s opens, for its own model only",
    async (name) => {
      expect(await accepts(name, MODEL)).toBe(true);
      expect(await accepts(name, MODEL.replaceAll("send c m(x)", "send c m(x), x := empty"))).toBe(
        false,
      );
    },
  );

  test.each([
    ["run", ({ run }) => (run.steps[0].dropped = [0])],
    ["sets", ({ sets }) => sets.pop()],
    ["sets", ({ sets }) => sets.forEach((set) => (set.contents = [[]]))],
    ["configurations", ({ configurations }) => configurations.pop()],
  ])("damaged %s is rejected", async (name, change) => {
    expect(await accepts(name, MODEL, change)).toBe(false);
  });
});
