import fc from "fast-check";
import { expect, test } from "vitest";
import { dot, openCone } from "../src/index.js";

const rows = fc
  .array(fc.integer({ min: -2, max: 2 }), { minLength: 3, maxLength: 3 })
  .map((row) => row.flatMap((factor, at) => (factor ? [at, factor] : [])));

// With such small factors, each ray of the cone has a point with entries up to 8.
const span = Array.from({ length: 9 }, (_, value) => BigInt(value));
const grid = span.flatMap((x) => span.flatMap((y) => span.map((z) => [x, y, z])));

test.each(["exact", "highs"])(
  "the %s engine finds a vector exactly if there is one",
  async (engine) => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(rows, { maxLength: 5 }),
        fc.array(rows, { minLength: 3, maxLength: 3 }),
        async (constraints, objectives) => {
          const solver = await openCone({ variables: 3, rows: constraints }, { engine });
          for (const objective of objectives) {
            const solves = (vector) =>
              vector.every((entry) => entry >= 0n) &&
              dot(objective, vector) > 0n &&
              constraints.every((row) => dot(row, vector) <= 0n);
            const found = solver.findPositive(objective);
            expect(found !== undefined && solves(found)).toBe(grid.some(solves));
          }
          solver.dispose();
        },
      ),
    );
  },
);

test("numbers beyond floating point stay exact", async () => {
  const big = 2n ** 70n;
  const solver = await openCone({
    variables: 2,
    rows: [
      [0, -big, 1, big + 1n],
      [0, big, 1, -big - 1n],
    ],
  });
  expect(solver.findPositive([0, 1, 1, -1])).toEqual([big + 1n, big]);
  expect(solver.findPositive([0, -1, 1, 1])).toBeUndefined();
});
