import { describe, expect, test } from "vitest";
import { open, results, storedEvidence, unexpected } from "./support.js";

const { MODEL, accepts } = storedEvidence("nesting-evidence");

const ONE = "events c, r, a, b\nnesting s: c -> r\n";
const TWO = `events c, r, d, e, a
  nesting s: c -> r
  nesting t: d -> e
  thread p: c, r, a
  thread q: d, e, a
`;
const verdicts = async (text, options) =>
  (await results(text, options)).map(({ verdict }) => verdict);
const automaton = (body) => `${ONE}automaton A { stack s; initial q; ${body} }`;

test.each(
  Object.entries({
    "variables on the stack, and conditions": `${ONE}
      automaton A {
        stack s; var k: 0..2 = 0; initial q
        q -> q on c do push s saved(k), k := k + 1
        q -> q on r pop s saved(old) do k := old
        q -> stray on r if empty s & k == 0
      }
      check holds1: A reaches k == 2 & peek s saved(1)
      check holds2: A never k == 2 & peek s saved(0)
      check holds3: A never k > 0 & empty s
      check holds4: A reaches stray
      check holds5: A is deterministic`,
    "a choice that only some stack allows": `${ONE}
      automaton A { stack s; initial q; q -> q on c do push s x; q -> q on r pop s y; q -> p on r pop s y }
      automaton B { stack s; initial q; q -> q on c do push s y; q -> q on r pop s y; q -> p on r pop s _ }
      automaton C { initial q; q -> p }
      check holds1: A is deterministic
      check fails1: B is deterministic
      check fails2: C is deterministic`,
    "the empty word": `${ONE}
      ltl quiet = G !a
      word none = ()
      check holds1: wellNested accepts none
      check holds2: quiet rejects none
      check holds3: !quiet rejects none
      check holds4: complement(quiet) accepts none
      check fails1: nonempty wellNested & quiet within phases 0
      check holds5: nonempty wellNested within phases 0`,
    "an empty stack again and again": `${ONE}
      automaton A { stack s; initial q; final q if empty s; q -> q on c do push s x; q -> q on r pop s x; q -> q on a }
      ltl returns = G(c -> X[match] true) & G(r -> Y[match] true) & G !b
      check holds1: A equivalent returns on infinite words`,
    "positions that are both a call and a return": `props c, r, p
      nesting s: c -> r
      ltl both = F(c & r)
      ltl free = c & p & X[match] !p
      word w = {c,r}
      check fails1: satisfiable both
      check holds1: !both rejects w
      check holds2: satisfiable free`,
    "constants as values": `events c(f), r, a(n)
      nesting s: c -> r
      automaton A { stack s; initial q; q -> q on c("main") do push s x; q -> q on r pop s x; q -> q on a(_) }
      ltl inMain = G(a(1) -> O[call] c("main") | !O[call] c)
      mso other = exists x. c(x) & data(x) != "main"
      check holds1: A satisfies inMain & !other
      check fails1: valid inMain`,
    "quantifiers over the values of a given word": `data order
      events c(f), r(f)
      nesting s: c -> r
      ltl paired = G forall f. c(f) -> X[match] r(f)
      ltl rising = G freeze f. c -> X[match] data >= f
      word good = c(1) c(2) r(2) r(1)
      word crossed = c(1) c(2) r(1) r(2)
      word ever = c(3) r(3) loop c(1) r(1)
      check holds1: paired & rising accepts good
      check holds2: paired | rising rejects crossed
      check holds3: paired accepts ever`,
    "a modality without a nesting": `events a, b
      modality even(P) at x = exists set Z. x in Z & forall y. y in Z -> y in P & forall z, w. next(y, z) & next(z, w) -> w in Z
      ltl law = G(even(a) <-> a & WX WX even(a))
      check holds1: valid law`,
    "several nestings": `${TWO}
      mso crossing = exists w, x, y, z. edge(s, w, y) & edge(t, x, z) & w < x & x < y & y < z
      mso returns = forall x. c(x) | d(x) -> exists y. edge(_, x, y)
      ltl alsoReturns = G(c | d -> X[match] true)
      ltl bothForEver = G F r & G F e & G(r | e -> Y[match] true)
      ltl oneForEver = G F r & F e & G(r | e -> Y[match] true)
      ltl inside = F(a & O[s, call] c & O[q, call] d)
      check fails1: satisfiable crossing within phases 1
      check holds1: satisfiable crossing within phases 2
      check holds2: satisfiable crossing
      check holds3: returns equivalent alsoReturns within phases 2
      check holds4: satisfiable oneForEver on infinite words within phases 2
      check holds5: satisfiable inside & wellNested within phases 2`,
    "a long word, whose definitions give way to automata": `${ONE}
      automaton A { stack s; initial q; q -> q on c do push s x; q -> q on c do push s y; q -> q on r pop s _; q -> q on a }
      word deep = c^40 a r^40
      check holds1: A accepts deep`,
  }),
)("%s", async (_, text) => expect(await unexpected(text)).toEqual([]));

test("what has no certificate is still decided", async () => {
  const text = `${TWO}
    mso crossed = forall w, y. edge(s, w, y) -> exists x, z. edge(t, x, z) & w < x & x < y & y < z
    ltl some = F(c & X[match] true)
    ltl bothForEver = G F r & G F e & G(r | e -> Y[match] true)
    ltl called = F(a & O[call] d) & F(c & X[match] true)
    check a: satisfiable crossed & some within phases 1
    check b: satisfiable crossed & some within phases 2
    check c: satisfiable bothForEver on infinite words within phases 3
    check d: satisfiable called within phases 2`;
  expect(await verdicts(text)).toEqual(["fails", "holds", "fails", "holds"]);
});

test("a witness that is too long to replay settles nothing", async () => {
  const [{ verdict, reason }] = await results(`${ONE}
    automaton A {
      stack s; initial in40; final out40
      for i in 1..40 {
        in{i} -> in{i-1} on c do push s first{i}; out{i-1} -> mid{i} on r pop s first{i}
        mid{i} -> in{i-1} on c do push s second{i}; out{i-1} -> out{i} on r pop s second{i}
      }
      in0 -> out0 on a
    }
    check long: nonempty A`);
  expect([verdict, reason]).toEqual(["unknown", expect.stringContaining("5.50e+12")]);
});

test.each([
  [
    `${TWO}ltl f = G(c <-> X d) & G(r <-> X e) & !d & !e & F(X[match] X X a & X X[match] X !a & c)\ncheck x: satisfiable f`,
    "add `within phases",
  ],
  [
    "events c(f), r(f)\nnesting s: c -> r\nltl f = G forall f. c(f) -> X[match] r(f)\ncheck x: valid f",
    "values are compared",
  ],
])("an undecidable claim says why", async (text, reason) => {
  expect(await results(text)).toMatchObject([
    { verdict: "unknown", reason: expect.stringContaining(reason) },
  ]);
});

test("classes are those of the syntactic congruence", async () => {
  const text = `${ONE}
    expression none = false
    expression pairs = (a . a)*
    expression evenDepth = (wrap(c, r) @ wrap(c, r))*
    mso ordered = forall x, y. a(x) & b(y) -> x < y
    show one: classes(none)
    show even: classes(pairs)
    show sorted: classes(algebra(ordered))`;
  // Those of `ordered`: the empty word, no event, only a, only b, both in order, and out of order.
  expect((await results(text)).map(({ value }) => value)).toEqual([1, 3, 6]);
});

test("a written formula reads back", async () => {
  const text = `${TWO}
    mso linked(x, y) = before(x, y) & at(q, y)
    modality told(P) at x = exists y. linked(x, y) & y in P
    ltl f = told(d & X[q, match] a) U[p, abstract] !at(q)`;
  const written = await open(text).render("myr", { model: "f" });
  expect(written).toContain("ltl f = told(d & X[q, match] a) U[p, abstract] !at(q)");
  expect(await open(written).render("myr", { model: "f" })).toBe(written);
});

test("a drawing keeps names as text", async () => {
  const dot = await open(automaton('q -> `"<b>` on c do push s x')).render("dot");
  expect(dot).toContain('label="\\"<b>"');
  expect(dot).toContain("do push s x");
});

test.each([
  [automaton("q -> q on c"), "must push one symbol on `s`"],
  [automaton("q -> q on r"), "must pop from `s`"],
  [automaton("q -> q on _"), "on `s`"],
  [automaton("q -> q on a do push s x"), "leave the stack `s` alone"],
  [automaton("q -> q pop s x"), "silent step must leave the stack `s`"],
  [automaton("q -> q on c do push s x, push s y"), "`s` once"],
  [automaton("q -> q on r pop s x do push s y"), "`s` once"],
  [automaton("q -> q on a peek s x"), "peek at `s`"],
  [automaton("q -> q on r if !empty s"), "test of `s`"],
  [automaton("q -> q on c if empty s"), "must push"],
  [`${ONE}automaton A { stack s = Z; initial q }`, "`s` of a nesting starts empty"],
  [`${ONE}automaton A { stack s, u; initial q }`, "`u` is no nesting"],
  [`${ONE}nesting t: a -> r`, "`r` is already a call or a return"],
  [`${ONE}thread s: a`, "already a nesting"],
  [`${ONE}ltl f = a U[sumary] b`, "unknown thread or kind of path"],
  [`${ONE}ltl f = X[summary] b`, "takes `match` or a thread"],
  [`${ONE}ltl f = a(b & b)`, "`a` is no modality"],
  [`${ONE}modality m(P) at x = x in P\nltl f = m(a, b)`, "takes 1 formula"],
  [`${ONE}modality m(P) at x = edge(u, x, x)`, "unknown nesting `u`"],
  [`${ONE}mso f = exists x. at(u, x)\ncheck x: valid f`, "unknown thread `u`"],
  [`${ONE}expression x = c . r`, "`c` is a call or return"],
  [`${ONE}expression x = wrap(r, c)`, "unknown call `r`"],
  [`${ONE}expression x = a\ncheck y: nonempty x on infinite words`, "speaks of finite words"],
  [`${ONE}word w = c\nlet x = preimage(wellNested, a, w)`, "must be well nested"],
  [`${ONE}check x: nonempty wellNested within contexts 2`, "within contexts"],
  [`${ONE}watch w: F[summary] a`, "need a `nesting` or a `thread`"],
  [`${TWO}expression x = a`, "exactly one `nesting`"],
  [
    "events c, d, r\nnesting s: c, d -> r\nthread p: c, r\nltl f = F[p, up] r",
    "only some of the calls",
  ],
  [
    "props c, r\nnesting s: c -> r\nltl f = c U[ratio 1/2] r\ncheck x: valid f",
    "no meaning on nested words",
  ],
])("bad input is refused: %#", (text, message) => expect(() => open(text)).toThrow(message));

describe("imports", () => {
  const HEAD = "events call(f), ret(f), tick\nnesting s: call -> ret\n";
  const imported = async (name, text, { head = HEAD, tail = "" } = {}) =>
    (
      await results(`${head}import w from "${name}" ${tail}\nshow x: w`, {
        files: { [name]: text },
      })
    )[0].value;
  const spans = (...entries) =>
    JSON.stringify(entries.map(([ph, name, ts, dur, tid]) => ({ ph, name, ts, dur, tid })));

  test("tables and JSON lines", async () => {
    expect(await imported("t.csv", "f;event\r\n7;call\r\n\r\n007;ret\r\n;other\r\n")).toBe(
      'call(7) ret("007") other',
    );
    const head = `${HEAD}log { event = "kind" }\n`;
    expect(await imported("t.jsonl", '{"kind":"call","f":"g"}\n{"kind":"tick"}', { head })).toBe(
      'call("g") tick',
    );
  });

  test("spans are nested by their times, in whatever order they are listed", async () => {
    const text = spans(
      ["X", "in", 0.1, 0.2],
      ["X", "out", 0.1, 5],
      ["i", "tick", 1],
      ["X", "next", 0.3, 0],
      ["M"],
      ["B", "open", 9],
    );
    expect(await imported("t.json", text)).toBe(
      'call("out") call("in") ret("in") call("next") ret("next") tick ret("out") call("open")',
    );
    expect(
      await imported(
        "t.json",
        `${spans(["E", "f", 1], ["B", "g", 2], ["E", undefined, 3]).slice(0, -1)},`,
      ),
    ).toBe('ret("f") call("g") ret("g")');
  });

  test("one thread is chosen", async () => {
    const text = spans(["B", "f", 1, undefined, 1], ["B", "g", 2, undefined, 2]);
    expect(await imported("t.json", text, { tail: "thread 2" })).toBe('call("g")');
    await expect(imported("t.json", text)).rejects.toThrow("several threads");
  });

  test.each([
    [spans(["X", "f", 0, 10], ["X", "g", 5, 10]), "`g` overlaps `f`"],
    [spans(["B", "f"]), "has no time"],
    ['{"traceEvents": [}', "not valid JSON"],
    ["", "empty"],
    ["event,f\nCALL,g\nret,g", "`CALL` is not declared, but `call` is"],
    ["main\ng", "none of its events is declared"],
  ])("a bad trace is refused: %#", (text, message) =>
    expect(imported("t.json", text)).rejects.toThrow(message),
  );
});

describe("errata of Cyriac's report", () => {
  test("the future formula of section 3 is not equivalent to its α", async () => {
    const text = `${ONE}
      ltl alpha = X[match] Y a
      ltl printed = c & a & X r | c & (X(X r -> c)) U[summary] (!c & X r & a)
      ltl regrouped = c & a & X r | c & X((X r -> c) U[summary] (!c & X r & a))
      word short = c a r
      word long = c c a r r
      check holds1: alpha & !printed accepts short
      check holds2: regrouped & !alpha accepts long`;
    expect(await unexpected(text)).toEqual([]);
  });

  test("ordered calls and ordered returns do not make every schedule valid", async () => {
    const text = `events c1, c2, r1, r2
      nesting s: c1, c2 -> r1, r2
      thread calls: c1, c2; thread returns: r1, r2; thread first: c1, r1; thread second: c2, r2
      mso ordered = forall x, y. (c1(x) & c2(y) | r1(x) & r2(y)) -> before(x, y)
      mso free = forall x, y. r1(x) & c2(y) -> !before(x, y) & !before(y, x)
      word w = c1 r1 c2 r2
      word other = c1 c2 r1 r2
      check holds1: ordered & free accepts w
      check holds2: trace(w) rejects other`;
    expect(await unexpected(text)).toEqual([]);
  });
});

describe("stored evidence", () => {
  test.each(["summaries", "ranks", "phases", "controls", "witness", "lasso", "readings"])(
    "%s is accepted",
    async (name) => expect(await accepts(name, MODEL)).toBe(true),
  );

  test.each([
    ["summaries", ({ proofs: [{ frames }] }) => frames[0].states.pop()],
    ["summaries", ({ proofs: [{ frames }] }) => frames.pop()],
    ["summaries", ({ proofs }) => proofs.pop()],
    ["ranks", ({ proofs: [{ ranks }] }) => ranks.reverse()],
    ["ranks", ({ proofs: [{ frames }] }) => frames.forEach(({ misses }) => misses?.fill("-1"))],
    ["phases", ({ proofs: [{ proof }] }) => proof.entries.pop()],
    ["controls", ({ proofs: [{ proof }] }) => proof.states.pop()],
    ["witness", ({ word }) => word.pop()],
    ["lasso", ({ word }) => (word.loop = [{ name: "b", values: [] }])],
    ["readings", ({ readings }) => (readings[0].has = !readings[0].has)],
  ])("damaged %s is rejected", async (name, change) =>
    expect(await accepts(name, MODEL, change)).toBe(false),
  );

  test.each([
    ["summaries", "O[s, call] c", "O[s, call] a"],
    ["ranks", "G F c & G !r", "G F c & G !e"],
    ["phases", "within phases 1", "within phases 2"],
  ])("%s does not prove another claim", async (name, one, other) =>
    expect(await accepts(name, MODEL.replace(one, other))).toBe(false),
  );
});
