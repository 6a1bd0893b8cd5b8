import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { certifyEvidence, parseEvidence } from "../src/index.js";
import { open, results, unexpected } from "./support.js";

const stored = (name) => ({
  name,
  text: readFileSync(new URL(`temporal-evidence/${name}`, import.meta.url), "utf8"),
});
const MODEL = stored("model.myr").text;
const MODELS = MODEL.replace(/check[^]*/, "");

test.each(
  Object.entries({
    "automata over propositions are complemented on infinite words": `props p, q
      automaton Settles { initial 0; final 1; 0 -> 0 on _; 0 -> 1; 1 -> 1 on {p} }
      automaton Either { initial 0; 0 -> 0 on {p | q} }
      ltl settles = F G p
      word w = {q}(1) loop {p}
      check holds1: Settles equivalent settles on infinite words
      check fails2: Either satisfies Settles on infinite words
      check holds3: Settles & Either accepts w
      check holds4: satisfiable complement(Either) & settles`,
    "a freeze at a position without a value empties its variable": `props p
      ltl nothing = freeze x. x != x
      ltl tagged = p(_)
      check holds1: satisfiable nothing
      check holds2: unsatisfiable nothing & tagged on infinite words`,
    "a quantifier that the first event guards counts as either kind": `events a(v), b(v)
      ltl answered = forall x. a(x) -> F b(x)
      ltl starts = a & G !b
      check holds: unsatisfiable answered & starts on infinite words`,
    "ordered values may rise for ever": `data order; events a(v)
      automaton Rising { registers x = 0; initial 0; 0 -> 0 on a(v) if x < v & v < 1 do x := v }
      ltl below = G data < 1
      ctl unending = AG EX true & AG x >= 0
      check holds1: nonempty Rising on infinite words
      check holds2: Rising satisfies below on infinite words
      check holds3: Rising satisfies unending
      check fails4: Rising is terminating`,
    "equations that are not disjunctive have a meaning on words": `props p, q
      mu both { mu Soon = q & data == x | X Soon; nu Always = (!p | freeze x. X Soon) & X Always }
      word good = {p}(1) {p}(2) loop {q}(2) {q}(1)
      word bad = {p}(1) {p}(2) loop {q}(2)
      check holds1: both accepts good
      check holds2: both rejects bad
      check holds3: satisfiable both on infinite words`,
    "on finite words an unfolding has to end in a test": `events a, b
      mu sys { nu A = b | a & X A }
      ltl until = a U b
      ltl weak = a W b
      check holds1: sys equivalent until
      check holds2: sys equivalent weak on infinite words`,
    "formulas on configurations use earlier ones, parameters and variables": `
      ltl at(v) = x == v
      ltl cycles = G F at("one") & G(k + 1 == 2 -> Y at("one"))
      automaton M { registers x = "one"; var k: 0..1; initial done; done -> done if k == 0 do k := 1, x := 2; done -> done if k == 1 do k := 0, x := "one" }
      ctl done = AG done
      ctl has(v) = EF x == v
      ctl all = done & for i in 2..2 { has(i) } & !has(3) & A(k == 0 U k == 1)
      check holds1: M satisfies cycles on infinite runs
      check holds2: M satisfies all`,
    "a fresh value may be a literal of the formula, once": `
      automaton M { registers x; initial 0; 0 -> 0 do x := fresh }
      ctl once = EF x == 7 & AG(x == 7 -> AX AG x != 7)
      ltl atMostOnce = G(x == 7 -> X G x != 7)
      ltl never7 = G x != 7
      check holds1: M satisfies once
      check holds2: M satisfies atMostOnce on infinite runs
      check fails3: M satisfies never7 on infinite runs`,
    "a step pops before it pushes, and acceptance can ask for an empty stack": `events a(v), b(v)
      automaton Mirror {
        stack s = Z; initial up; final down if empty s
        up -> up on a(v) do push s A(v), push s B
        up -> down
        down -> down pop s B
        down -> down on b(v) pop s A(v)
        down -> down pop s Z
      }
      word good = a(1) a(2) b(2) b(1)
      word bad = a(1) a(2) b(1) b(2)
      word short = a(1) a(2) b(2)
      check holds1: Mirror accepts good
      check holds2: Mirror rejects bad
      check holds3: Mirror rejects short
      check holds4: nonempty Mirror
      check holds5: Mirror never up & peek s A(_)`,
    "a word reveals the values that were guessed before": `events call, ret(v), see(v), same
      automaton Ids { registers x = 0; stack s; initial p; final p if empty s
        p -> p on call do push s c(x), x := fresh
        p -> p on ret(x) pop s c(d) do x := d }
      automaton Deep { registers x = fresh, y; stack s; initial 0; final 5
        0 -> 1 do push s c(x), x := 0; 1 -> 2 do push s wall; 2 -> 3 on see(v) do y := v
        3 -> 4 pop s wall; 4 -> 5 on same pop s c(y) }
      word good = call^60 for i in 1..60 { ret(i) }
      word twice = call^60 for i in 1..59 { ret(i) } ret(1)
      word hit = see(7) same
      word literal = see(0) same
      check holds1: Ids accepts good
      check holds2: Ids rejects twice
      check holds3: Deep accepts hit
      check holds4: Deep rejects literal`,
    "values are pinned through negations and through each other": `events a(u, v)
      automaton M { registers x = any, y = any; initial 0; 0 -> 0 on a(u, u) if !(u != x & u != y) }
      ltl two = exists p, q. G(a(p, p) | a(q, q))
      check holds: M satisfies two on infinite words`,
    "a buried value from outside is found again": `events see(v)
      automaton M { registers x = 0; stack s; initial 0; 0 -> 0 on see(v) if v != x & v != 0 do push s cell(x), x := v }
      valuation buried(v) over s { initial 0; final 1; 0 -> 0 on _; 0 -> 1 on cell(v); 1 -> 1 on _ }
      ltl apart = G !buried(x)
      check fails1: M satisfies apart on infinite runs
      check holds2: M never buried(x) & x == 0`,
  }),
)("%s", async (_, text) => {
  expect(await unexpected(text)).toEqual([]);
});

test("a witness says which values come back and which are new", async () => {
  const [{ witness }] = await results(`events a(v), b(v)
    automaton M { initial 0; 0 -> 1 on a(fresh v); 1 -> 0 on b(0) }
    check c: nonempty M on infinite words`);
  expect(witness.summary).toMatch(
    /\[b\(0\) a\(4\)\] \[b\(0\) a\(5\)\] … Each round repeats 0, and has new values where the last one shown has 5\.$/,
  );
});

test("a run of 2^40 steps stays compressed", async () => {
  const [{ witness, certified }] = await results(`automaton M { stack s; initial c40
    for i in 1..40 { c{i} -> c{i-1} do push s first{i}; back -> c{i-1} pop s first{i} do push s second }
    c0 -> back; back -> back pop s second }
    check c: M reaches back & empty s`);
  expect([certified, witness.summary]).toEqual([
    true,
    expect.stringContaining(`${4 * 2 ** 40 - 3} step(s)`),
  ]);
});

test("constructions are written as files with the same words", async () => {
  const text = `${MODELS}let Plain = toPushdown(Nested); let System = toMu(Files)`;
  const [plain, system] = ["Plain", "System"].map((model) => open(text).write("myr", { model }));
  const checks = `word w = idle idle close(9) close(9); word v = idle close(9) close(9)
    check holds1: Plain accepts w; check holds2: Plain rejects v
    check holds3: System equivalent Files on infinite words`;
  expect(await unexpected(MODELS + plain + system + checks)).toEqual([]);
});

test("a .pltl file is checked for satisfiability, and written as HOA", async () => {
  expect((await results("G F a & G F ~a")).map(({ verdict }) => verdict)).toEqual(["holds"]);
  expect((await results("G F a & G F ~a", { claims: ["satisfiable M"] }))[0].verdict).toBe("fails");
  expect(open("a U b").write("hoa")).toContain('AP: 2 "a" "b"');
});

test.each([
  ["ltl f = G opne", "unknown event or formula `opne`"],
  ["ltl f = G(x == 0 -> burried(x))", "unknown valuation `burried`"],
  ["ltl f = G peek s cel(x)", "unknown stack symbol `cel`"],
  ["check c: Files satisfies shallow", "speaks of configurations"],
  ["check c: Nested satisfies closed on infinite runs", "no `ltl` formula about configurations"],
  ["check c: Files satisfies returns on infinite words", "with no `on`"],
  ["check c: Nested satisfies returns", "about a register automaton"],
  ["ctl f = AG(shut U busy); check c: Files satisfies f", "needs a path quantifier"],
  ["ctl f = AG shutt; check c: Files satisfies f", "unknown location `shutt`"],
  ["ltl f = F[<=5s] open; check c: valid f", "has a time bound"],
  ["check c: empty complement(Files) on infinite words", "complement on finite words"],
  ["mu f { mu A = !X A }", "only tests can be negated"],
  ["mu f { mu A = close(y) }", "unknown register `y`"],
  ["mu f { mu A = A & X A }", "without an `X`"],
  ["mu f { mu A = X B & X A; nu B = X A }", "depend on each other"],
  ["automaton A { initial 0; 0 -> 0 pop s Z }", "has no stack"],
  ["automaton A { stack s: bool; initial 0 }", "a stack is declared as"],
  [
    "automaton A { stack s; initial 0; 0 -> 0 pop s Z(v) do push s Z }",
    "carries 1 value(s), not 0",
  ],
  ["automaton A { stack s; initial 0; 0 -> 0 do push t Z }", "unknown stack `t`"],
  ["valuation v(p) over s { initial 0; 0 -> 0 on cell(d) do p := d }", "cannot assign"],
  ["valuation v over s { registers r = any; initial 0 }", "cannot use `any`"],
])("%j is refused", (text, message) => {
  expect(() => open(MODELS + text)).toThrow(message);
});

test.each([
  ["let S = toMu(Pinned); show s: S", "uses `any`"],
  [
    "automaton A { stack s; initial 0; 0 -> 0 on open(f) do push s c(f) }; check c: toPushdown(A) is plainPushdown",
    "generates its values",
  ],
])("%j is refused once it is built", async (text, message) => {
  await expect(results(MODELS + text)).rejects.toThrow(message);
});

describe("stored evidence", () => {
  const names = readdirSync(new URL("temporal-evidence", import.meta.url)).filter((name) =>
    name.endsWith(".json"),
  );
  const accepts = async (name, model, change = () => {}) => {
    const file = parseEvidence(stored(`model.${name}.json`));
    change(file.answers[0].evidence);
    return (
      await certifyEvidence(
        open(model).checks.find((check) => check.name === name),
        file,
      )
    ).accepted;
  };

  test.each(names)("%s is still accepted", async (name) => {
    expect(await accepts(name.split(".")[1], MODEL)).toBe(true);
  });

  test.each([
    ["rankings", "close(x)\n", "close(_)\n"],
    ["pool", "on open(x) }", "on open(_) }"],
    ["word", "on open(f) do", "on open(f) if f == 1 do"],
    ["rounds", "initial 0; 0 -> 0 on open(fresh", "initial 0; final 1; 0 -> 0 on open(fresh"],
    ["cores", "F G !open", "G F !open"],
    ["labelling", "AG AF shut", "AG AG shut"],
    ["summaries", "x := fresh", "x := any"],
    ["derivation", "G F empty s", "F empty s"],
  ])("%s does not pass for a model on which the verdict is false", async (name, from, to) => {
    expect(await accepts(name, MODEL.replace(from, to))).toBe(false);
  });

  test.each([
    ["rankings", ({ cases }) => cases[0].states.pop()],
    ["rankings", ({ cases }) => cases[0].missed.fill("0")],
    ["rankings", ({ cases }) => cases[0].ranks.reverse()],
    ["pool", ({ cases }) => (cases[0].values = 0)],
    ["word", (evidence) => (evidence.word = evidence.word.prefix.concat(evidence.word.loop))],
    ["rounds", ({ loop }) => loop.pop()],
    ["cores", ({ layers }) => layers.pop()],
    ["cores", ({ layers }) => layers[0].lemmas.push([])],
    ["labelling", ({ ranks }) => ranks[0].fill(0)],
    ["labelling", ({ nodes }) => nodes.pop()],
    ["summaries", ({ nodes }) => nodes.pop()],
    ["summaries", ({ missed }) => missed.fill("-1")],
    ["derivation", ({ loop }) => loop.pop()],
  ])("%s is rejected after damage %#", async (name, damage) => {
    expect(await accepts(name, MODEL, damage)).toBe(false);
  });
});

test("an automaton with a stack is drawn with its pops, pushes and conditions", () => {
  const drawing = open(`events call(v), ret
    automaton M {
      registers x; stack s = Z(0); initial run; final done if empty s
      run -> run on call(v) if !peek s A(v) do push s A(x'), x := fresh
      run -> done on ret pop s A(y) do x := y
    }`).write("dot");
  for (const label of [
    '"do push s Z(0)"',
    '"done\\nif empty s", peripheries=2',
    `"call(v)\\nif !peek s A(v)\\ndo x := fresh, push s A(x')"`,
    '"ret\\npop s A(v)\\ndo x := v"',
  ])
    expect(drawing).toContain(label);
});
