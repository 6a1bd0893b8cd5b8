import { evaluateCombination, Meter } from "@myriad/core";
import { dataValue } from "@myriad/data-words";
import { formatPredicate, parsePredicate } from "@myriad/logics/mso";
import fc from "fast-check";
import { expect, test } from "vitest";
import { constraints, DOMAINS } from "../../../tooling/oracles/trees/arithmetic.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { isInDomain } from "../src/model/index.js";
import { standardTheory } from "../src/symbolic/index.js";

const meter = new Meter();
const domainOf = (name) => (name === "naturals" ? { kind: "integers", low: 0 } : { kind: name });
const plain = (value) => (value.exact ? value.exact.split("/").reduce((a, b) => a / b) : value);
const literal = (parameters, text, holds = true) => ({
  kind: "test",
  predicate: parsePredicate(parameters, text),
  variables: parameters,
  holds,
});

test.each(Object.keys(DOMAINS))("the theory of %s agrees with brute force", (name) => {
  const { outer, inner } = DOMAINS[name];
  fc.assert(
    fc.property(constraints(name), fc.boolean(), ({ text, value }, holds) => {
      const theory = standardTheory(domainOf(name));
      const given = literal(["x", "y"], text, holds);
      const printed = formatPredicate(given.predicate, ["x", "y"]);
      const quantified = parsePredicate(["y"], `exists x. ${holds ? "" : "!"}(${printed})`);
      const rest = theory.eliminate("x", [given], meter);
      const solvable = outer.map((y) => inner.some((x) => value({ x, y }) === holds));
      const values = outer.map(dataValue);
      expect(
        values.map((y) => theory.holds(quantified, [y], meter)),
        text,
      ).toEqual(solvable);
      const eliminated = values.map((y) =>
        evaluateCombination(rest, ({ predicate }) => theory.holds(predicate, [y], meter)),
      );
      expect(eliminated, text).toEqual(solvable);
      const solution = theory.solve(["x", "y"], [given], meter);
      if (solution === "unsatisfiable") return void expect(solvable, text).not.toContain(true);
      expect([...solution.values()].every((one) => isInDomain(one, domainOf(name)))).toBe(true);
      expect(value({ x: plain(solution.get("x")), y: plain(solution.get("y")) }), text).toBe(holds);
    }),
  );
});

const STEPS_OF_THREE = "forall set K. x in K & (forall k. k in K -> k + 3 in K) -> y + 1 in K";

test.each([
  [STEPS_OF_THREE, (x, y) => y + 1 >= x && (y + 1 - x) % 3 === 0],
  ["exists set K. x - 2 in K & !(y in K) & !(4 in K)", (x, y) => x >= 2 && x - 2 !== y && x !== 6],
  [
    "exists set K. (forall k. k in K <-> k > x) & (forall k. exists j. j > k & j in K) & y in K",
    (x, y) => y > x,
  ],
])("%s is decided by automata", (text, expected) => {
  const [theory, predicate] = [
    standardTheory(domainOf("naturals")),
    parsePredicate(["x", "y"], text),
  ];
  for (let x = 0; x < 9; x++)
    for (let y = 0; y < 9; y++) expect(theory.holds(predicate, [x, y], meter)).toBe(expected(x, y));
});

test("large moduli are solved, not counted through", () => {
  const text = "x % 1000003 == 5 & x % 998244353 == 7 & x > 10000000000000000000000";
  const solution = standardTheory(domainOf("integers")).solve(
    ["x"],
    [literal(["x"], text)],
    workLimit(1000),
  );
  const x = BigInt(solution.get("x").exact);
  expect([x % 1000003n, x % 998244353n, x > 10n ** 22n]).toEqual([5n, 7n, true]);
});

test("a product of variables gives a solution or no answer, unless the range is small", () => {
  const solve = (domain, text) =>
    standardTheory(domain).solve(["x"], [literal(["x"], text)], meter);
  expect(solve(domainOf("naturals"), "x * x == 49")).toEqual(new Map([["x", 7]]));
  expect(solve(domainOf("naturals"), "x * x == 1000000000000")).toBe("unknown");
  expect(solve({ kind: "integers", low: 0, high: 9 }, "x * x == 50")).toBe("unsatisfiable");
});
