import { expect, test } from "vitest";
import { open, results, storedEvidence, unexpected } from "./support.js";

/** The checks, about the model of `text` after it was written as `.myr` and imported again. */
async function unexpectedAfterWriting(text, model, checks) {
  const files = { "written.myr": await open(text).render("myr", { model }) };
  return unexpected(`import ${model} from "written.myr"\n${checks}`, { files });
}

const BALANCED = `events a, b
automaton K {
  counters n = 1; lossy counters m; var odd: bool = false
  initial up, down
  final down if n == 0 & !odd
  up -> up on a do n += 2, odd := !odd
  up -> down do m := n + 1
  down -> down on b if m >= 1 do n -= 1
  never_here -> up on a
}`;

test.each(["K", "P"])(
  "the counter automaton %s keeps its words when it is written",
  async (name) => {
    const words = { K: ["a a b^5", "a b^3", "b", "()"], P: ["b a a", "a b", "a a b", "()"] }[name];
    const text = `${BALANCED}
    automaton F { initial 0; final 3; 0 -> 1 on a; 1 -> 2 on a; 2 -> 3 on b }
    let P = permutations(F)`;
    const checks = words.map(
      (word, at) =>
        `word w${at} = ${word}\ncheck ${at % 2 ? "fails" : "holds"}${at}: ${name} accepts w${at}`,
    );
    expect(await unexpectedAfterWriting(text, name, checks.join("\n"))).toEqual([]);
  },
);

test("a written counter automaton keeps the locations that no step leads to", async () => {
  expect(await unexpectedAfterWriting(BALANCED, "K", "check holds: K never never_here")).toEqual(
    [],
  );
});

test("a written pdl formula declares its events", async () => {
  const text = "events a(p), b\npdl f = a & <next> b";
  expect(await unexpectedAfterWriting(text, "f", "check holds: satisfiable f")).toEqual([]);
});

test("a written automaton keeps `data order`, even if it never compares", async () => {
  const text =
    "data order\nevents a(p)\nautomaton A { registers x; initial 0; 0 -> 0 on a(p) do x := p }";
  expect(await unexpectedAfterWriting(text, "A", "check holds: A reaches x < 0")).toEqual([]);
});

const MIXED = `events a, b
automaton K { counters n; initial 0; 0 -> 0 on a do n += 1; 0 -> 0 on b do n -= 1 }
pdl f = <next> b
word w = a b
word v = b b`;

test("membership is decided for any mix of models", async () => {
  const checks = `check holds: K & f accepts w
    check fails: K & f accepts v
    check holds2: K | !f rejects v
    check fails2: !K & f rejects v`;
  expect(await unexpected(`${MIXED}\n${checks}`)).toEqual([]);
});

test("a word that one counter automaton accepts and another rejects is certified", async () => {
  const { MODEL, accepts } = storedEvidence("counter-word-evidence");
  expect(await results(MODEL)).toMatchObject([
    { verdict: "fails", certified: true, witness: { word: "a b" } },
  ]);
  expect(await accepts("readings", MODEL)).toBe(true);
  for (const damage of [
    (found) => (found.word = ["a"]),
    (found) => (found.word = ["a", "c"]),
    (found) => found.answers.reverse(),
    (found) => found.answers.pop(),
  ])
    expect(await accepts("readings", MODEL, damage)).toBe(false);
});

test("a written automaton keeps a final location that has no step", async () => {
  const text = "events a(p)\nautomaton A { registers x; initial 0; final 0, far; 0 -> 0 on a(p) }";
  expect(await unexpectedAfterWriting(text, "A", "check holds: A never far")).toEqual([]);
});

test("automata that get stuck in different places have a certified bisimulation", async () => {
  const steps = `registers r; initial 0; final 1
    0 -> 3 on d(v) do r := v
    2 -> 3 on a(v) if v != r do r := v
    2 -> 3 on a(r); 2 -> 3 on d(r); 3 -> 2 on d(r)
    3 -> 3 on d(v) if v != r do r := v`;
  const text = `events a(p), d(p)
    automaton A { ${steps}; 3 -> 2 on a(r) }
    automaton B { ${steps} }
    check holds: A satisfies B`;
  expect(await results(text)).toMatchObject([
    { verdict: "holds", method: "permutation-groups", certified: true },
  ]);
});

test("a proof stands if a rule that can never fire mixes lossy and gainy places", async () => {
  const text = `net N {
      places p = 2; gainy places g; lossy places l = 2
      grow: 0 -> 2 g + 2 l if l >= 1 & g == 0
      dead: l -> 2 p if g + 2*l >= 3 & g + l < 2
    }
    check holds: N is terminating`;
  expect(await results(text)).toMatchObject([{ verdict: "holds" }]);
});

test("a written tree automaton without a useful step still reads trees", async () => {
  const text = "events a\nautomaton T { gainy counters n; initial 0; 1 -> <down> 1 on a }";
  expect(
    await unexpectedAfterWriting(text, "T", "tree t = a[a]\ncheck holds: T rejects t"),
  ).toEqual([]);
});

test("a written formula keeps `data order`, and one that counts can be imported with its props", async () => {
  const ordered = "data order\nevents a(p)\nltl f = freeze x. X data < x";
  expect(
    await unexpectedAfterWriting(ordered, "f", "word w = a(2) a(1)\ncheck holds: f accepts w"),
  ).toEqual([]);
  const counting = "props p, q\nltl f = p U[ratio 1/2] q";
  expect(
    await unexpectedAfterWriting(counting, "f", "word w = {} {p} {q}\ncheck holds: f accepts w"),
  ).toEqual([]);
});

test("a counter automaton and a register automaton read one word", async () => {
  const text = `events a(p)
    automaton K { counters n; initial 0; final 0 if n == 2; 0 -> 0 on a do n += 1 }
    automaton R { registers x; initial 0; 0 -> 0 on a(p) if p != x do x := p }
    word w = a(1) a(2); word v = a(1) a(1)
    check holds: K & R accepts w
    check fails: K & R accepts v`;
  expect(await unexpected(text)).toEqual([]);
});
