import { describe, expect, test } from "vitest";
import { results, storedEvidence, unexpected } from "./support.js";

const { MODEL, accepts } = storedEvidence("alternation-evidence");
const MODELS = MODEL.replace(/check[^]*/, "");

test.each(
  Object.entries({
    "inclusion in a nondeterministic automaton with one register is decided": `events a(v)
      automaton Repeats { registers r; initial 0; final 2
        0 -> 0 on _; 0 -> 1 on a(d) do r := d; 1 -> 1 on _; 1 -> 2 on a(r); 2 -> 2 on _ }
      automaton Returns { registers x, y; initial 0; final 3
        0 -> 0 on _; 0 -> 1 on a(d) do x := d; 1 -> 2 on a(d) do y := d; 2 -> 2 on _
        2 -> 3 on a(d) if d == x | d == y }
      check holds1: Returns satisfies Repeats
      check fails2: Repeats satisfies Returns`,
    "formulas with one register are decided": `events a(v), b(v), c(v)
      ltl first = G forall x. a(x) -> F b(x)
      ltl once = G forall x. a(x) -> WX G !a(x)
      ltl slow = G(b -> WX(!b W a))
      ltl burst = F(a & X a)
      check holds1: unsatisfiable first & once & slow & burst
      check holds2: satisfiable first & slow & burst`,
    "propositions label the steps": `props p, q
      alternating automaton A { registers r; initial s; final s
        s -> s & store(w) on {p}(d); s -> s on {!p}
        w -> true on {q}(r); w -> w on _ }
      ltl f = G(p -> p(_) & freeze x. X F q(x))
      pdl g = [next* . {p}](data(self) == data(next+ . {q}))
      check holds1: A equivalent f
      check holds2: g equivalent f`,
    "variables, first values and literals": `events a(v)
      alternating automaton A { registers r = "root"; var n: 0..2 = 0; initial s
        s -> s & t on a(d) if d != r do n := n + 1; t -> t on a(d) if d != 7 }
      word fine = a(7) a(1)
      word long = a(1) a(2) a(3)
      ltl noRoot = G !a("root")
      check holds1: A accepts fine
      check holds2: A rejects long
      check holds3: A satisfies noRoot`,
    "a complement is one on infinite words too": `${MODELS}
      let Unanswered = complement(Answered)
      word late = a(1) loop b(2)
      check holds1: Unanswered accepts late
      check holds2: empty Unanswered & Answered on infinite words`,
    "two variables become paths": `data order; events a(v), b(v)
      mso outbid = (exists x. a(x)) & forall x. a(x) -> exists y. x < y & data(x) < data(y)
      mso rising = forall x. forall y. x < y -> data(x) < data(y)
      mso repeats = exists x. exists y. x != y & x ~ y
      check holds1: satisfiable toPdl(outbid)
      check holds2: unsatisfiable toPdl(rising & repeats)`,
    "the form of a model is inspected": `${MODELS}
      pdl turn = data(self) == data(next . prev)
      let straight = toOneWay(turn)
      let Never = toAlternating(neverThird)
      check holds1: Unique is safety
      check fails2: Answered is safety
      check holds3: Never is safety
      check fails4: endsWithB is safety
      check fails5: turn is oneWay
      check holds6: straight is oneWay`,
  }),
)("%s", async (_, text) => {
  const wrong = await unexpected(text);
  const isInspected = ({ name, verdict, method }) =>
    method === "inspection" && name.startsWith(verdict);
  expect(wrong.filter((result) => !isInspected(result))).toEqual([]);
});

test("an inclusion that is too large for the sets of runs goes to the saturation", async () => {
  const text = (length) => `data order; events a(v)
    automaton Monotone { registers r; initial 0; final up4, down4
      0 -> 0 on _; 0 -> up1 on a(d) do r := d; 0 -> down1 on a(d) do r := d
      for i in 1..4 { up{i} -> up{i} on _; down{i} -> down{i} on _ }
      for i in 1..3 { up{i} -> up{i+1} on a(d) if d > r do r := d }
      for i in 1..3 { down{i} -> down{i+1} on a(d) if d <= r do r := d } }
    automaton Long { initial n0; final n${length}; for i in 1..${length} { n{i-1} -> n{i} on _ } }
    check c: Long satisfies Monotone`;
  const method = "thread-saturation";
  expect(await results(text(10))).toMatchObject([{ verdict: "holds", method, certified: true }]);
  expect(await results(text(9))).toMatchObject([{ verdict: "fails", certified: true }]);
});

test.each([
  ["Answered", "Answered"],
  ["complement(Answered)", "!Answered"],
  ["union(Answered, Unique)", "Answered | Unique"],
  ["intersection(Answered, Odd)", "Answered & Odd"],
  ["toAlternating(neverThird)", "neverThird"],
  ["complement(Twice)", "!Twice"],
  ["perValue(Odd)", "perValue(Odd)"],
  ["toCounters(Answered)", "toCounters(Answered)"],
  ["Debt", "Debt"],
])("%s reads back with the same words", async (expression, meaning) => {
  const [{ value }] = await results(`${MODELS}\nshow Copy: ${expression}`);
  const words = ["()", "a(1)", "b(1)", "a(1) b(1)", "a(1) b(2)", "a(1) a(2) b(2)", "b(1)^3"];
  const verdicts = async (text) => {
    const checks = words.map(
      (word, at) => `word w${at} = ${word}\ncheck c${at}: Copy accepts w${at}`,
    );
    return (await results([text, ...checks].join("\n"))).map(({ verdict }) => verdict);
  };
  const expected = await verdicts(`${MODELS}\nlet Copy = ${meaning}`);
  expect(await verdicts(value.replace(/automaton \w+/, "automaton Copy"))).toEqual(expected);
  expect(expected).not.toContain("unknown");
});

test.each([
  ["alternating automaton A { initial 0; 0 -> !0 on a(_) }", "cannot have `!`"],
  ["alternating automaton A { initial 0; 0 -> store(0) on a(_) }", "exactly one register"],
  ["alternating automaton A { registers r; initial 0; 0 -> store(0) }", "no value to `store`"],
  ["alternating automaton A { registers r; initial 0; 0 -> keep(0) }", "expected a location"],
  ["alternating automaton A { registers r; initial 0; 0 -> 0 do r := fresh }", "`fresh`"],
  [
    "alternating automaton A { registers r, s; initial 0; 0 -> 0 do r := every, s := r }",
    "only action",
  ],
  ["automaton A { gainy counters n; initial 0; 0 -> 0 do move n to {k} }", "unknown counter"],
  ["automaton A { gainy counters n; initial 0; 0 -> 0 do move n to {n}, n += 1 }", "no other way"],
  ["automaton A { gainy counters n; initial 0; 0 -> 0 do move n to {n}, move n to {n} }", "twice"],
  ["automaton A { counters n; initial 0; 0 -> 0 do move n to {n} }", "needs `gainy counters`"],
  ["pdl f = a; check c: satisfiable f on infinite words", "finite words only"],
  ["pdl f = data(self) == data(prev+); check c: empty toAlternating(f)", "outside the decidable"],
  ["ltl f = G(a -> O b); check c: empty toAlternating(f)", "operators of the future"],
  ["check c: empty toCounters(Answered) on infinite words", "needs a safety automaton"],
  ["check c: empty toCounters(Twice)", "needs one register"],
  ["check c: empty perValue(Unique)", "without memory"],
  ["mso f = exists set X. forall x. x in X; let g = toPdl(f)", "`X` is a set"],
  [
    "alternating automaton A { initial 0; 0 -> 0 }; check c: empty complement(A)",
    "cycle of silent",
  ],
])("%s is refused", async (text, cause) => {
  const error = await results(`${MODELS}\n${text}`).catch((thrown) => thrown);
  expect(error.diagnostic).toMatchObject({ message: expect.stringContaining(cause) });
  expect(error.diagnostic).toMatchObject({ file: "m.myr", line: MODELS.split("\n").length + 1 });
});

describe("stored evidence", () => {
  test.each([
    ["reading", "scan -> scan on b(_)", ""],
    [
      "antichain",
      "owed -> true on b(r)",
      "owed -> true on _(r)\n  owed -> true on a(_)\n final owed",
    ],
    ["ranks", "watch -> watch on _(d) if d != r", "watch -> true on _(d) if d != r"],
    ["generator", "watch -> watch on _(d) if d != r", "watch -> false on _"],
    ["tokens", "final none, two", "final none, one"],
    ["course", "do n += 1", "do n += 2"],
  ])(
    "%s is accepted, but not for a model on which the verdict is false",
    async (name, from, to) => {
      expect(await accepts(name, MODEL)).toBe(true);
      expect(await accepts(name, MODEL.replace(from, to))).toBe(false);
    },
  );

  test.each([
    ["reading", (evidence) => (evidence.word = [])],
    ["antichain", ({ cases }) => cases[0].configurations.pop()],
    ["antichain", ({ cases }) => cases.pop()],
    ["antichain", ({ cases }) => (cases[0].configurations[0][1] = 99)],
    ["antichain", ({ cases }) => (cases[0].controls[0] = "{")],
    ["antichain", ({ cases }) => (cases[0].simulation = [[0, 1]])],
    ["ranks", ({ cases }) => cases[0].missed.fill(1)],
    ["ranks", ({ cases }) => delete cases[0].ranks],
    ["generator", ({ course }) => delete course.loop],
    ["generator", ({ course }) => course.configurations.forEach((one) => (one[2] = []))],
    ["generator", (evidence) => (evidence.case = 5)],
    ["tokens", ({ cases }) => cases[0].congruences.fill(null)],
    ["tokens", ({ cases }) => cases[0].congruences.forEach((one) => (one.modulus = "1"))],
    ["tokens", ({ cases }) => cases[0].congruences.forEach((one) => (one.modulus = "3"))],
    ["course", ({ runs }) => runs[0].configurations.pop()],
    ["course", (evidence) => delete evidence.runs],
  ])("%s is rejected once it is damaged (%#)", async (name, change) => {
    expect(await accepts(name, MODEL, change)).toBe(false);
  });
});
