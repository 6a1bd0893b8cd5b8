import { event } from "@myriad/data-words";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FLAVOURS, formulas, logs } from "../../../tooling/oracles/monitor/arbitraries.js";
import { evaluate, formatFormula, parseFormula, parseWatches } from "../src/index.js";

describe("the parser", () => {
  test("reads back what the printer writes", () => {
    fc.assert(
      fc.property(formulas(FLAVOURS.everything, 4), (formula) => {
        expect(parseFormula(formatFormula(formula))).toEqual(formula);
      }),
      { numRuns: 500 },
    );
  });

  test.each([
    ["!a U b & c", "((!a) U b) & c"],
    ["a -> b -> c", "a -> (b -> c)"],
    ["a | b & c <-> d", "(a | (b & c)) <-> d"],
    ["a U b S c", "a U (b S c)"],
    ["!Y O exists m. p(m) & q", "!(Y (O (exists m. (p(m) & q))))"],
    ["forall x, y. p(x) & x != y", "forall x. forall y. (p(x) & (x != y))"],
    ["F[<=2min] a", "F[<=120] a"],
    ["H[>300ms] a", "H[>0.3s] a"],
  ])("groups %s", (text, grouped) => {
    expect(parseFormula(text)).toEqual(parseFormula(grouped));
  });

  test("keeps names that look like keywords apart from them", () => {
    const formula = parseFormula('forall `data`. `G`(`data`, "U") U `true`');
    expect(formatFormula(formula)).toBe('forall `data`. `G`(`data`, "U") U `true`');
  });

  test("does not let a definition capture a variable", () => {
    const text = "ltl other(y) = exists x. p(x) & x != y\nwatch w: forall x. other(x)";
    const [{ formula }] = parseWatches(text).properties;
    expect(formatFormula(formula)).toBe("forall x. exists x_2. p(x_2) & x_2 != x");
  });

  const doubling = Array.from({ length: 40 }, (_, at) => `ltl f${at + 1} = f${at} & f${at}`);
  test.each([
    ["watch w: p(x)", "unknown variable `x`"],
    ["events p(a)\nwatch w: q", "unknown event `q`"],
    ["watch w: p(1) & p(1, 2)", "carries 1 value(s), not 2"],
    ["watch w: F[<=5 weeks] p", "or a unit"],
    ["watch w: F[<=-1] p", "at least 0"],
    ['watch w: forall x. x < "a"', "compares numbers"],
    ["ltl f = X f", "uses itself"],
    ["watch w: p\nwatch w: q", "already defined"],
    [`watch w: ${"(".repeat(5000)}`, "200 levels deep"],
    [doubling.join("\n"), "more than 20000 parts"],
  ])("refuses case %#", (text, message) => {
    expect(() => parseWatches(text)).toThrow(message);
  });
});

describe("the evaluator", () => {
  const word = [event("a", 1), event("t"), event("a", 2), event("b", 1)];
  const times = [0, 0.1, 0.3, 5];

  test.each([
    ["a(1) & X t & !Y true", true],
    ["G X true", false],
    ["G WX true", true],
    ["G forall x. a(x) -> F b(x)", false],
    ["G forall x. b(x) -> O a(x)", true],
    ["exists x. G !a(x)", true],
    ["forall x. exists y. y > x", true],
    ["exists x. 1 < x & x < 2", true],
    ["exists x. x >= 1 & x <= 1 & x != 1", false],
    ["freeze x. X F data == x", true],
    ["X freeze x. x == x | F data == x", false],
    ["X F[<=0.2] a", true],
    ["X F[<0.2] a", false],
    ["F(b & H[<=4] !a)", true],
    ["F(b & O[>5] a)", false],
    ["!b W false", false],
    ["a(2) R !b", true],
    ["F(a(2) & true Z a(2))", false],
  ])("%s is %s", (text, expected) => {
    expect(evaluate(parseFormula(text), word, { times })).toBe(expected);
  });

  test("tells a number's spellings apart in a log", () => {
    const formula = parseFormula("exists x. a(x) & x >= 7 & x <= 7 & x != 7");
    expect(evaluate(formula, [event("a", "7.0")], { asText: true })).toBe(true);
    expect(evaluate(formula, [event("a", "7")], { asText: true })).toBe(false);
  });

  test.each([
    "(f U g) <-> g | f & X(f U g)",
    "(f S g) <-> g | f & Y(f S g)",
    "(f W g) <-> (f U g) | G f",
    "(f R g) <-> !(!f U !g)",
    "(f Z g) <-> f & Y(f S g)",
    "F f <-> F[<=1] f | F[>1] f",
    "H f <-> H[<2] f & H[>=2] f",
  ])("obeys the law %s", (law) => {
    const parts = formulas(FLAVOURS.everything, 1).map(formatFormula);
    fc.assert(
      fc.property(parts, parts, logs(4), (f, g, log) => {
        const text = `ltl f = ${f}; ltl g = ${g}; watch law: G(${law})`;
        const [{ formula }] = parseWatches(text).properties;
        expect(evaluate(formula, log, { asText: true, times: log.map((e) => e.time) })).toBe(true);
      }),
      { numRuns: 40 },
    );
  });
});
