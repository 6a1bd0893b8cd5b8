import { and, Meter, range } from "@myriad/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { basisOf } from "../src/semilinear/hilbert.js";
import { decideSemilinear, lengthsOf } from "../src/semilinear/index.js";
import { always, atLeast, equal, plus, termOf, times } from "../src/semilinear/model/index.js";

const universe = { events: ["a", "b"], domain: "naturals" };
const LARGEST = 8;
const POINTS = range(LARGEST + 1).flatMap((a) => range(LARGEST + 1).map((b) => [a, b]));

const factor = fc.integer({ min: -3, max: 3 });
/** `low ≤ x·a + y·b ≤ low + width` */
const strips = fc.record({
  x: factor,
  y: factor,
  low: fc.integer({ min: -2, max: 5 }),
  width: fc.nat(3),
});
const isIn = ({ x, y, low, width }, [a, b]) => low <= x * a + y * b && x * a + y * b <= low + width;
const formOf = ({ x, y }, [a, b]) => plus([times(a, BigInt(x)), times(b, BigInt(y))]);
const counts = (kind) =>
  universe.events.map((name) => termOf({ kind, operand: { kind: "event", name } }));

/** The points that are one of `starts` plus any sum of `steps`. */
function sums(starts, steps) {
  const found = new Set(starts.map(String));
  for (const [a, b] of POINTS)
    for (const [x, y] of found.has(`${a},${b}`) ? steps : []) found.add(`${a + x},${b + y}`);
  return POINTS.filter((point) => found.has(`${point}`));
}

function eachClassIn(strip) {
  const form = formOf(strip, counts("countSame"));
  return always(and([atLeast(form, strip.low), atLeast(strip.low + strip.width, form)]));
}

const classesOf = (strip) => POINTS.slice(1).filter((point) => isIn(strip, point));

test("a basis generates exactly the solutions", () => {
  const unknowns = [0, 1].map((counter) => termOf({ kind: "own", counter }));
  fc.assert(
    fc.property(fc.array(strips, { minLength: 1, maxLength: 2 }), (given) => {
      const rows = given.map((strip) => ({
        form: formOf(strip, unknowns),
        low: BigInt(strip.low),
        high: BigInt(strip.low + strip.width),
      }));
      const { bases, periods } = basisOf(rows, [0, 1], new Meter());
      const [starts, steps] = [bases, periods].map((vectors) =>
        vectors.map((vector) => vector.map(Number)),
      );
      expect(sums(starts, steps)).toEqual(
        POINTS.filter((point) => given.every((strip) => isIn(strip, point))),
      );
    }),
  );
});

test("totals are possible exactly if they are a sum of whole classes", async () => {
  await fc.assert(
    fc.asyncProperty(strips, fc.constantFrom(...POINTS), async (strip, totals) => {
      const formula = and([
        eachClassIn(strip),
        ...counts("count").map((count, at) => equal(count, totals[at])),
      ]);
      const { verdict } = await decideSemilinear({
        ...universe,
        kind: "empty",
        language: { kind: "formula", formula },
      });
      expect(verdict).toBe(
        sums(classesOf(strip), classesOf(strip)).includes(totals) ? "fails" : "holds",
      );
    }),
    // The first sum is one of rational classes only.
    { numRuns: 25, examples: [[{ x: 2, y: 3, low: 4, width: 1 }, POINTS[3]]] },
  );
});

test("the lengths are those of the sums of classes", async () => {
  await fc.assert(
    fc.asyncProperty(strips, async (strip) => {
      const { evidence } = await lengthsOf(
        { kind: "formula", formula: eachClassIn(strip) },
        universe,
      );
      const { isolated, starts, period } = evidence;
      const has = (length) =>
        isolated.includes(length) ||
        starts.some((start) => length >= start && (length - start) % period === 0);
      const totals = sums(classesOf(strip), classesOf(strip));
      expect(range(LARGEST + 1).filter(has)).toEqual(
        range(LARGEST + 1).filter((length) => totals.some(([a, b]) => a + b === length)),
      );
    }),
    { numRuns: 6 },
  );
});
