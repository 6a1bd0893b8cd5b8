import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  alternatingAccepts,
  alternatingAutomata,
  eventType,
  freezeFormulas,
  gainyAutomata,
  neighbourAutomata,
  pdlFormulas,
  splitAutomata,
  VALUED,
} from "../../../tooling/oracles/alternation/index.js";
import { automata } from "../../../tooling/oracles/registers/index.js";
import { dataAtoms, formulas } from "../../../tooling/oracles/temporal/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { fromLtl } from "../src/constructions/index.js";
import { decide } from "../src/index.js";
import {
  alternating,
  and,
  emptiness,
  expectCertified,
  gainy,
  judge,
  ltl,
  machine,
  not,
  pdl,
  verdictsOn,
} from "./support.js";

const threads = (features) => alternatingAutomata(features).map(alternating);
const machines = (features) => automata(features).map(machine);
const sentences = (features) => freezeFormulas(features).map(ltl);
const programs = (features) => pdlFormulas(features).map(pdl);
const splits = (features) => splitAutomata(features).map(alternating);
const counters = (features) => gainyAutomata(features).map(gainy);
const neighbours = neighbourAutomata().map(alternating);
const negated = (languages) => languages.map(not);
const claimsOf = (parts, words, events) =>
  fc.tuple(...parts).map((chosen) => emptiness(and(...chosen), words, events));
const inclusion = (languages) => [languages, languages, negated(languages)];

const SINGLE = [eventType("a", "p")];
const safe = threads({ safety: true });
const guessing = { guesses: true, silent: true, literals: true };
const lengthIs = (rest, period) =>
  alternating({
    events: SINGLE,
    locations: Array.from({ length: period }, (_, at) => `${at}`),
    registers: [],
    initial: { kind: "thread", location: 0 },
    transitions: Array.from({ length: period }, (_, from) => ({
      from,
      event: 0,
      guard: and(),
      updates: [],
      target: { kind: "thread", location: (from + 1) % period },
    })),
    final: [rest % period],
  });
const lengths = fc
  .tuple(fc.nat(3), fc.integer({ min: 2, max: 4 }))
  .map((pair) => lengthIs(...pair));

describe("the decidable classes get both verdicts, and never `unknown`", () => {
  test.each([
    ["one register", inclusion(threads())],
    ["silent steps and literals", inclusion(threads({ silent: true, literals: true })), 3],
    ["order", inclusion(threads({ order: true }))],
    ["order and literals", inclusion(threads({ order: true, literals: true })), 3],
    ["freeze LTL", inclusion(sentences())],
    ["freeze LTL with order", inclusion(sentences({ order: true })), 3],
    ["a register automaton in one register", [machines(guessing), negated(threads())], 3],
    [
      "an ordered register automaton in a nondeterministic one",
      [
        machines({ ...guessing, order: true, variables: true }),
        negated(machines({ registers: 1, order: true, silent: true, literals: true })),
      ],
      3,
    ],
    ["PDL", inclusion(programs())],
    ["PDL with order", inclusion(programs({ order: true })), 4, VALUED],
    ["PDL with order and missing values", inclusion(programs({ order: true }))],
    ["PDL beside automata", [programs(), machines(), negated(threads())]],
    ["a register that holds each value read", inclusion(neighbours)],
    ["such a register beside another kind", [neighbours, negated(neighbours), threads()]],
    [
      "`every` and then no choice",
      [machines(guessing), negated(splits({ registers: 2, isDeterministic: true }))],
      3,
    ],
    ["`every` over a single event", [splits({ events: SINGLE }), lengths], 6, SINGLE],
    ["gainy counters", [counters(), sentences()], 3],
  ])("on finite words: %s", async (_, parts, length = 4, events = undefined) => {
    const claims = claimsOf(parts, "finite", events);
    expect(await verdictsOn(claims, 40, { length })).toEqual(["fails", "holds"]);
  });

  test.each([
    ["safety automata", [safe, safe, safe]],
    ["their inclusion", inclusion(safe)],
    ["refinement of safety formulas", inclusion(sentences({ safety: true }))],
    ["a Büchi register automaton against safety", [machines(guessing), negated(safe)], 2],
    ["gainy counters", [counters({ safety: true }), sentences({ safety: true })], 2],
  ])("on infinite words: %s", async (_, parts, length = 3) => {
    const claims = claimsOf(parts, "infinite");
    expect(await verdictsOn(claims, 60, { length })).toEqual(["fails", "holds"]);
  });
});

describe("outside them, no verdict is wrong", () => {
  const general = threads({ ...guessing, registers: 2 });
  const anyFormula = formulas(3, dataAtoms, ["forall", "exists", "freeze"]).map((formula) => ({
    kind: "formula",
    formula,
  }));
  test.each([
    ["several registers", "finite", [general, negated(general)]],
    ["several registers", "infinite", [general, negated(general)]],
    ["one `every`", "finite", [splits(), splits(), machines({ registers: 1 })]],
    ["two `every`", "finite", [splits(), splits()]],
    ["past and quantifiers", "finite", [anyFormula, anyFormula, threads()]],
    ["past and quantifiers", "infinite", [anyFormula, anyFormula, safe]],
    ["fresh values", "finite", [machines({ fresh: true }), negated(threads())]],
    ["all of PDL", "finite", inclusion(programs({ wild: true, order: true }))],
    ["liveness", "infinite", inclusion(sentences())],
    ["Büchi conditions", "infinite", inclusion(threads({ silent: true }))],
    ["order", "infinite", inclusion(threads({ safety: true, order: true }))],
    ["gainy counters with a Büchi condition", "infinite", [counters()]],
  ])("%s, on %s words", async (_, words, parts) => {
    const length = words === "finite" ? 3 : 2;
    const verdicts = await verdictsOn(claimsOf(parts, words), 40, { length });
    expect(verdicts).toEqual(expect.arrayContaining(["fails", "holds"]));
  });

  test.each([
    ["looks at the past", "finite", ltl("F b & G(b -> O a) & G !a")],
    [
      "second register",
      "finite",
      ltl("freeze x. X freeze y. a(y) & X(a(x) & a(y)) & X(a(x) & !a(y))"),
    ],
    ["goes both ways", "finite", pdl("!(data(self) == data(next . prev)) & a & <next> a")],
  ])("`unknown` names the construct: %s", async (cause, words, language) => {
    const outcome = await decide(emptiness(language, words), { searchWork: 10_000 });
    expect(outcome).toMatchObject({ verdict: "unknown", reason: expect.stringContaining(cause) });
  });
});

test("a model that is no lasso has a generator, whose opening breaks no rule", async () => {
  const rule = ltl("G a & G freeze x. X G data != x");
  const claim = emptiness(rule, "infinite");
  const outcome = await decide(claim);
  expect(outcome).toMatchObject({ verdict: "fails", evidence: { kind: "generator" } });
  expectCertified(claim, outcome);
  const { prefix, rounds } = outcome.evidence.opening;
  const automaton = fromLtl(rule.formula, claim.alphabet);
  const lenient = { ...automaton, final: automaton.locations.map((_, at) => at) };
  const opening = [prefix, ...rounds].flat();
  expect(opening.length).toBeGreaterThanOrEqual(3);
  expect(alternatingAccepts(lenient, opening)).toBe(true);
  const returning = and(rule, ltl("freeze x. X X X data == x"));
  expect(await judge(emptiness(returning, "infinite"))).toBe("holds");
});

test("values with the same threads may choose differently", async () => {
  const claim = emptiness(
    ltl(`a & X(a & X(b & X(a & X(a & WX false))))
      & (freeze x. X data != x) & G(a & X F b -> freeze x. X(!b U (b & (X a(x) | X X a(x)))))`),
  );
  expect(await judge(claim)).toBe("fails");
});

test("an argument by divisibility has congruences as its proof", async () => {
  const step = (from, guard, location) => ({
    from,
    event: 0,
    guard,
    updates: [],
    target: at(location),
  });
  const at = (location) => ({ kind: "thread", location });
  const own = {
    kind: "equal",
    left: { kind: "parameter", index: 0 },
    right: { kind: "register", index: 0 },
  };
  const upTo = (count) => Array.from({ length: count }, (_, index) => index);
  const updates = [{ register: 0, value: { kind: "any" } }];
  const fiveTimesEach = alternating({
    events: SINGLE,
    locations: upTo(7).map(String),
    registers: ["x"],
    initial: at(6),
    transitions: [
      { from: 6, event: null, guard: and(), updates, isUniversal: true, target: at(0) },
      ...upTo(5).map((seen) => step(seen, own, seen + 1)),
      ...upTo(6).map((seen) => step(seen, not(own), seen)),
    ],
    final: [0, 5],
  });
  const [seven, five] = [7, 5].map((rest) =>
    emptiness(and(fiveTimesEach, lengthIs(rest, 10)), "finite", SINGLE),
  );
  const outcome = await decide(seven, { budget: workLimit(1e5) });
  expect(outcome.verdict).toBe("holds");
  expectCertified(seven, outcome);
  expect(await judge(five)).toBe("fails");
});

describe("pruning", () => {
  const stages = (count) => Array.from({ length: count }, (_, at) => at);
  const names = ["a", "b", "c", ...stages(5).flatMap((at) => [`open${at}`, `close${at}`])];
  const events = names.map((name) => eventType(name, "p"));
  const rules = stages(5).flatMap((at) => [
    `(!close${at} W open${at})`,
    `(G forall x. open${at}(x) -> WX(!open${at} W close${at}(x)))`,
    `G(close${at} -> WX(!close${at} W open${at}))`,
  ]);
  const core = (goal) =>
    `(G forall x. a(x) -> F b(x)) & (G forall x. b(x) -> F c(x)) & F(exists x. a(x) & G !${goal}(x))`;
  const claimOf = (goal) => emptiness(ltl([...rules, core(goal)].join(" & ")), "finite", events);

  test("invariants leave a smaller antichain, which is certified", async () => {
    const sizes = [];
    for (const pruning of ["subsumption", "invariants"]) {
      const outcome = await decide(claimOf("c"), { pruning });
      expect(outcome.verdict).toBe("holds");
      expectCertified(claimOf("c"), outcome);
      sizes.push(outcome.evidence.cases[0].configurations.length);
    }
    expect(sizes[1]).toBeLessThan(sizes[0] / 10);
    expect(await judge(claimOf("close0"))).toBe("fails");
  });

  test("without subsumption the search does not end", async () => {
    const outcome = await decide(claimOf("c"), { pruning: "none", budget: workLimit(2e5) });
    expect(outcome).toMatchObject({ verdict: "unknown", exhausted: "time" });
  });

  test("no level changes a verdict", async () => {
    const big = sentences();
    await fc.assert(
      fc.asyncProperty(
        claimsOf([big, big, big, negated(big), machines({ variables: true })], "finite"),
        async (claim) => {
          const { verdict } = await decide(claim, { pruning: "subsumption" });
          expect(await judge(claim, { length: 2 })).toBe(verdict);
        },
      ),
    );
  });
});
