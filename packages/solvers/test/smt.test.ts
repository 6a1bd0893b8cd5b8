import { and, BudgetExhausted, not, or } from "@myriad/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import {
  atLeast,
  equal,
  exists,
  forall,
  multipleOf,
  parikhImage,
  solvePresburger,
  sumOf,
} from "../src/smt/index.js";

const RANGE = [-2, -1, 0, 1, 2];
const within = (name) => and([atLeast(name, -2), atLeast(2, name)]);
const small = fc.integer({ min: -3, max: 3 });

/** A formula about x and y, beside its meaning as a function. */
const atom = fc.tuple(small, small, small, fc.nat(3)).map(([a, b, constant, modulus]) => {
  const term = {
    sum: [
      ["x", a],
      ["y", b],
    ],
    constant,
  };
  const value = (x, y) => a * x + b * y + constant;
  return modulus < 2
    ? [atLeast(term, 0), (x, y) => value(x, y) >= 0]
    : [multipleOf(modulus, term), (x, y) => value(x, y) % modulus === 0];
});

test("quantified formulas agree with brute force", async () => {
  await fc.assert(
    fc.asyncProperty(
      atom,
      atom,
      atom,
      fc.boolean(),
      async ([f, p], [g, q], [h, r], isUniversal) => {
        const body = and([or([f, not(g)]), h]);
        const formula = isUniversal
          ? forall(["y"], or([not(within("y")), body]))
          : exists(["y"], and([within("y"), body]));
        const expected = RANGE.filter((x) =>
          RANGE[isUniversal ? "every" : "some"]((y) => (p(x, y) || !q(x, y)) && r(x, y)),
        );
        const found = await solvePresburger(and([within("x"), formula]));
        if (found === undefined) expect(expected).toEqual([]);
        else expect(expected).toContain(Number(found.get("x")));
      },
    ),
    { numRuns: 20 },
  );
});

test("numbers keep every digit, and names are only names", async () => {
  const [name, big] = ["x) (assert false", -(10n ** 40n) - 1n];
  expect(await solvePresburger(equal(name, big))).toEqual(new Map([[name, big]]));
});

test("a Parikh image has the counts of the paths, and no others", async () => {
  const state = fc.nat(2);
  const edges = fc.array(fc.record({ from: state, to: state, count: fc.nat(1) }), {
    minLength: 1,
    maxLength: 4,
  });
  await fc.assert(
    fc.asyncProperty(edges, fc.subarray([0, 1, 2], { minLength: 1 }), async (edges, final) => {
      const hasPath = (at, left) =>
        left.length === 0
          ? final.includes(at)
          : left.some(
              (edge) =>
                edge.from === at &&
                hasPath(
                  edge.to,
                  left.filter((other) => other !== edge),
                ),
            );
      const used = edges.filter(({ count }) => count > 0);
      const image = parikhImage({ edges, initial: [0], final });
      const fixed = image.counts.map((variable, at) => equal(variable, edges[at].count));
      const solution = await solvePresburger(and([image.formula, ...fixed]));
      expect(solution !== undefined).toBe(hasPath(0, used));
      if (solution === undefined) return;
      const path = image.path(solution);
      expect(new Set(path)).toEqual(new Set(used));
      expect(final).toContain(path.reduce((at, edge) => (at === edge.from ? edge.to : NaN), 0));
    }),
    { numRuns: 40 },
  );
});

test("a check that outlasts its budget is interrupted, and the next one works", async () => {
  const holes = 14;
  const pigeons = Array.from({ length: holes + 1 }, (_, at) => `p${at}`);
  const apart = pigeons.flatMap((one, at) =>
    pigeons.slice(0, at).map((other) => not(equal(one, other))),
  );
  const housed = pigeons.map((one) => and([atLeast(one, 1), atLeast(holes, one)]));
  await expect(solvePresburger(and([...apart, ...housed]), workLimit(100_000))).rejects.toThrow(
    BudgetExhausted,
  );
  expect(await solvePresburger(and([equal(sumOf(["a", "a"]), 1)]))).toBeUndefined();
});
