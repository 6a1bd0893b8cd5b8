import { Meter } from "@myriad/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { LinearProgram, openEstimator, solveInIntegers } from "../src/linear/index.js";

const BOX = [0, 1, 2, 3, 4];
const POINTS = BOX.flatMap((x) => BOX.flatMap((y) => BOX.map((z) => [x, y, z])));
const factors = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 3, maxLength: 3 });
const limits = fc.array(
  fc.record({ factors, least: fc.integer({ min: -6, max: 9 }), room: fc.constantFrom(0, 1, 9) }),
  { maxLength: 4 },
);
const weigh = (row, point) => row.reduce((sum, factor, at) => sum + factor * point[at], 0);
const solutions = (rows) =>
  POINTS.filter((point) =>
    rows.every(({ factors, least, room }) => {
      const value = weigh(factors, point);
      return value >= least && value <= least + room;
    }),
  );

function finish(search) {
  for (;;) {
    const { done, value } = search.next();
    if (done) return value;
  }
}

/** A huge `scale` changes no solution, and takes every number beyond doubles. */
function programOf(rows, scale = 1n) {
  const program = new LinearProgram(new Meter());
  const big = (value) => (scale === 1n || value === 0 ? value : BigInt(value) * scale);
  for (let at = 0; at < 3; at++) program.limit(program.add(), 0, 4);
  for (const { factors, least, room } of rows) {
    const sum = program.add(factors.flatMap((factor, at) => [at, big(factor)]));
    program.limit(sum, big(least), big(least + room));
  }
  return program;
}

test("integer solutions are found exactly when brute force has one", () => {
  fc.assert(
    fc.property(limits, fc.constantFrom(1n, 10n ** 20n + 1n), (rows, scale) => {
      const found = finish(solveInIntegers(programOf(rows, scale), [0, 1, 2], 1000));
      if (found === null) expect(solutions(rows)).toEqual([]);
      else expect(solutions(rows)).toContainEqual(found);
    }),
    { numRuns: 1000 },
  );
});

test("a conflict adds up to a contradiction", () => {
  fc.assert(
    fc.property(limits, (rows) => {
      const program = programOf(rows);
      const conflict = finish(program.solve());
      if (conflict === undefined) return;
      const forms = [[1, 0, 0], [0, 1, 0], [0, 0, 1], ...rows.map((row) => row.factors)];
      const total = (value) =>
        conflict.reduce((sum, [at, weight]) => sum + weight * value(at, weight), 0);
      for (const axis of [0, 1, 2]) expect(total((at) => forms[at][axis]) === 0).toBe(true);
      expect(
        total((at, weight) => (weight > 0 ? program.lower : program.upper)[at]),
      ).toBeGreaterThan(0);
    }),
    { numRuns: 1000 },
  );
});

test("parity refutes an equation whose variables have no limits", () => {
  const program = new LinearProgram(new Meter());
  const [x, y] = [program.add(), program.add()];
  program.limit(program.add([x, 2, y, -4]), 1, 1);
  expect(finish(solveInIntegers(program, [x, y], 3))).toBeNull();
});

test("equations that fail only together are refuted without limits too", () => {
  const program = new LinearProgram(new Meter());
  const [x, y, z] = [program.add(), program.add(), program.add()];
  program.limit(program.add([x, 1, y, -6]), 0, 0);
  program.limit(program.add([x, 1, z, -4]), 1, 1);
  expect(finish(solveInIntegers(program, [x, y, z], 1))).toBeNull();
});

test.each([
  [3, 6, Infinity, [2]],
  [2 ** 50, 6, Infinity, undefined],
  [3, 1e25, Infinity, undefined],
  [-3, -Infinity, -1e25, undefined],
])("the estimate for %d x between %d and %d is %j", async (factor, least, most, values) => {
  const estimator = await openEstimator(1, [[0, factor]], new Meter());
  const estimate = estimator.solve(Float64Array.of(least), Float64Array.of(most));
  estimator.dispose();
  expect(estimate && [...estimate.values]).toEqual(values);
});
