import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { certifyEvidence, parseEvidence, runCheck } from "../src/index.js";
import { open, results, unexpected } from "./support.js";

/** Each check is named after its expected verdict. These need no certificate. */
async function wrong(text) {
  return (await results(text)).filter(({ name, verdict }) => !name.startsWith(verdict));
}

const EVENS = `
  data naturals
  events n(value), stop
  predicate even(d) = exists k. d == 2*k
  automaton Evens { initial q; final done; q -> q on n(d) if even(d); q -> done on stop }
  mso last(x) = !(exists y. next(x, y))
  mso evens = forall x. (last(x) <-> stop(x)) & !(data(x) % 2 == 1)
`;

const LESS = `
  data rationals
  automaton Less {
    tapes u, v; initial tied; final less
    tied -> tied on (a, a); tied -> less on (a, b) if a < b; tied -> less on (#, _); less -> less on _
  }
`;

test("claims on finite words are decided and certified", async () => {
  const claims = `
    automaton Counting {
      var k: 0..2, seen: bool; initial q
      q -> q on n(d) if (exists j. d == 3*j + k) do k += 1
      q -> r if k == 2 & !seen do seen := true
    }
    word w = n(4) n(0) stop
    word e = ()
    check holds1: Evens equivalent evens
    check holds2: evens & Evens accepts w
    check fails3: !evens accepts e
    check holds4: complement(evens) accepts e
    check fails5: concat(Evens, Evens) implies evens
    check holds6: mso(Evens) equivalent automaton(evens)
    check holds7: Counting reaches r & seen
    check holds8: Counting never r & k < 2`;
  expect(await unexpected(EVENS + claims)).toEqual([]);
});

test("automata that only compare values meet formulas, propositions and complements", async () => {
  const events = `
    events a(x, y)
    automaton Some { initial p; final q; p -> p on a; p -> q on a(x, x); q -> q on a("root", _) }
    mso same = exists x. data(x) == data(x, 2)
    check holds1: Some implies same
    check fails2: same implies Some
    check holds3: empty complement(Some) & Some`;
  const props = `
    props p, q
    automaton Marked { initial s; s -> s on {p}(d) if d != 7; s -> s on {!p & q} }
    mso marked = forall x. p(x) & data(x) != 7 | !p(x) & q(x)
    check holds1: Marked equivalent marked
    check fails2: valid marked`;
  expect([...(await unexpected(events)), ...(await unexpected(props))]).toEqual([]);
});

test("tapes are renamed, projected and printed", async () => {
  const claims = `
    word w = tapes(v = [1, 1/2], u = [1])
    word l = tapes(u = [loop 1], v = [1, loop 1, 2])
    let Between = project(Less(u, v) & Less(v, w), v)
    check holds1: Less accepts w
    check holds2: Less accepts l
    check holds3: Between(v, u) equivalent Less(v, u)
    check holds4: empty Less(u, u)
    check fails5: valid project(Less, u)`;
  expect(await unexpected(LESS + claims)).toEqual([]);
  const [{ witness }] = await results(`${LESS} check c: empty Less on infinite words`);
  expect(await unexpected(`${LESS} word w = ${witness.word}\ncheck holds: Less accepts w`)).toEqual(
    [],
  );
});

test("trees, and tests across positions over a finite range", async () => {
  const text = `
    data 0..2
    events n(value)
    mso rising = forall x, y. child(x, y) -> data(x) < data(y)
    mso deep = exists x, y, z, w. child(x, y) & child(y, z) & child(z, w)
    tree t = n(0)[n(1)[n(2)] n(2)] n(2)
    check holds1: rising accepts t
    check holds2: empty rising & deep on finite trees
    check fails3: valid rising on finite trees`;
  expect(await unexpected(text)).toEqual([]);
});

test("infinite words and the full tree", async () => {
  const text = `
    data naturals
    events n(value)
    automaton Settles { initial p; final q; p -> p on n; p -> q on n(0); q -> q on n(0) }
    automaton Last { initial z; muller {z}; z -> z on n(0); z -> o on n(d) if d > 0; o -> o on n(d) if d > 0; o -> z on n(0) }
    mso grows = forall x. data(x) >= 0 -> exists y. sibling(x, y) & data(y) > data(x)
    mso sets = exists set X. exists x. x in X
    check holds1: determinize(Settles) equivalent Last on infinite words
    check fails2: Settles is deterministic
    check holds3: determinize(Settles) is deterministic on infinite words
    check holds4: valid grows on full tree
    check unknown5: valid sets on full tree`;
  expect(await wrong(text)).toEqual([]);
});

test("`ltl` formulas meet `mso` formulas and arithmetic", async () => {
  const claims = `
    ltl untilStop = n U (stop & WX false)
    check holds1: Evens satisfies untilStop
    check fails2: untilStop implies evens`;
  expect(await unexpected(EVENS + claims)).toEqual([]);
  const infinite = `
    events a, b
    automaton Often { initial p; final q; p -> p on b; p -> q on a; q -> q on a; q -> p on b }
    ltl settles = F G b
    check holds: complement(Often) equivalent settles on infinite words`;
  expect(await wrong(infinite)).toEqual([]);
});

test.each([
  [EVENS, "determinize(Evens | automaton(evens))", ""],
  [EVENS, "mso(Evens)", ""],
  [EVENS, "evens", ""],
  [EVENS, "complement(omega(Evens))", "on infinite words"],
  [LESS, "complement(project(Less(u, v) & Less(v, w), v))", ""],
  [
    "data order; props p, q; mso f = exists x. p(x) & !q(x) | data(x) < -1/2\n",
    "automaton(!f)",
    "",
  ],
])("a written construction reads back the same (%#)", async (head, construction, on) => {
  const text = await open(`${head}let Built = ${construction}`).render("myr", { model: "Built" });
  const built = text.replace(/^(data|events|props) .*/gm, "").replace(/\blast\b/g, "isLast");
  const [check] = open(`${head}${built}check c: Built equivalent ${construction} ${on}`).checks;
  expect(() => open(text)).not.toThrow();
  expect((await runCheck(check)).result.verdict, text).toBe("holds");
});

test.each([
  ["events a; mso f = exists x. b(x)", "unknown event, relation or formula `b`"],
  ["events a; mso f = exists x. x in x", "expected a set variable"],
  ["events a(d); mso f = exists x. data(x) < 1", "values have no order here"],
  ["data order; events a(d); mso f = exists x. data(x) + 1 < 1", "values have no arithmetic here"],
  ["data integers; predicate p(d) = exists set K. d in K", "only under `data naturals`"],
  ["data integers; predicate p(d) = d % 0 == 1", "`%` needs a positive whole constant"],
  ["data 0..1; events a(d); word w = a(2)", "values do not include 2"],
  ["events a; mso f(x) = a(x); check c: valid f", "has parameters"],
  ["automaton A { tapes u; initial q; q -> q on (a, b) }", "one item for each of the 1 tape(s)"],
  ["events a; automaton A { initial q; muller {r}; q -> q on a }", "unknown location `r`"],
  [`${LESS} word w = tapes(u = [1]); check c: Less accepts w`, "the word has no tape `v`"],
  [`${LESS} let P = project(Less, w)`, "does not read a tape `w`"],
  [
    "data 0..1; events a(d); automaton A { registers r; initial q }; check c: empty A",
    "no procedure",
  ],
])("bad input %# is refused", (text, message) => {
  expect(() => open(text)).toThrow(message);
});

test("a relation of trees is refused on words", async () => {
  await expect(
    results("events a; mso f = exists x. child(x, x); check c: valid f"),
  ).rejects.toThrow("`child` has no meaning on words");
});

const stored = (name) => ({
  name,
  text: readFileSync(new URL(`symbolic-evidence/${name}`, import.meta.url), "utf8"),
});
const names = readdirSync(new URL("symbolic-evidence", import.meta.url)).filter((name) =>
  name.endsWith(".json"),
);
const checkFor = (name) => open(stored("model.myr").text).checks.find((one) => one.name === name);

test.each(names)("%s is still accepted", async (name) => {
  const evidence = parseEvidence(stored(name));
  expect((await certifyEvidence(checkFor(evidence.name), evidence)).accepted).toBe(true);
});

const n = (value) => ({ name: "n", values: [value] });

test.each([
  [{ kind: "specimen", specimen: [n(0)] }, "fails", "does not refute"],
  [{ kind: "specimen", specimen: [n(-1)] }, "fails", "outside the domain"],
  [{ kind: "specimen", specimen: [{ name: "m", values: [] }] }, "fails", "outside the alphabet"],
  [
    { kind: "specimen", specimen: { prefix: [], loop: [n(1)] } },
    "fails",
    "not among the finite words",
  ],
  [{ kind: "derivation" }, "holds", "has a model"],
])("false evidence %# is rejected", async (evidence, verdict, reason) => {
  const file = {
    ...parseEvidence(stored("model.word.json")),
    verdict,
    answers: [{ verdict, evidence }],
  };
  expect((await certifyEvidence(checkFor("word"), file)).reason).toContain(reason);
});
