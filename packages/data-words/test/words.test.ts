import fc from "fast-check";
import { expect, test } from "vitest";
import { lassos, words } from "../src/arbitraries/index.js";
import {
  compareValues,
  dataValue,
  event,
  eventAt,
  formatWord,
  isDataValue,
  lasso,
  normalizeLasso,
  normalizeWord,
  valuesBetween,
} from "../src/index.js";

const ARITIES = { a: 1, b: 2, c: 0 };

/** How each value compares with each other and with the constants: all that a guard can learn. */
function profile(word, domain, constants) {
  const values = [...constants, ...word.flatMap((item) => item.values)];
  const compare = (a, b) => (domain === "order" ? compareValues(a, b) : compareValues(a, b) === 0);
  return JSON.stringify([
    word.map(({ name }) => name),
    values.map((a) => values.map((b) => compare(a, b))),
  ]);
}

test.each(["equality", "order"])(
  "under %s, words share a normal form exactly if they compare alike",
  (domain) => {
    const short = words(
      { a: 1 },
      { minLength: 3, maxLength: 3, values: fc.constantFrom(0, 1, { exact: "3/2" }, 2, 5, 7) },
    );
    fc.assert(
      fc.property(short, short, fc.subarray([1, 2]), (one, other, constants) => {
        const [first, second] = [one, other].map((word) =>
          normalizeWord(word, { domain, constants }),
        );
        expect(profile(first, domain, constants)).toBe(profile(one, domain, constants));
        const alike = profile(one, domain, constants) === profile(other, domain, constants);
        expect(formatWord(first) === formatWord(second)).toBe(alike);
      }),
      { numRuns: 1000 },
    );
  },
);

test("a lasso keeps its events, and loses how it was written", () => {
  fc.assert(
    fc.property(lassos(ARITIES, { maxLength: 4 }), fc.nat(4), (word, cut) => {
      const { prefix, loop } = word;
      const short = lasso(prefix, loop);
      for (let at = 0; at < 20; at++) expect(eventAt(short, at)).toEqual(eventAt(word, at));
      const rotated = [...loop.slice(cut), ...loop.slice(0, cut)];
      const unrolled = {
        prefix: [...prefix, ...loop.slice(0, cut)],
        loop: [...rotated, ...rotated],
      };
      expect(normalizeLasso(unrolled)).toEqual(normalizeLasso(word));
    }),
  );
});

test("values between bounds rise strictly", () => {
  const bound = fc.option(fc.integer({ min: -30, max: 30 }), { nil: undefined });
  fc.assert(
    fc.property(bound, bound, fc.nat(5), (low, high, count) => {
      fc.pre(!(low >= high));
      const [from, to] = [low, high].map((quarters) =>
        quarters === undefined ? quarters : dataValue(quarters / 4),
      );
      const between = valuesBetween(from, to, count);
      const row = [from, ...between, to].filter((value) => value !== undefined);
      expect(between).toHaveLength(count);
      expect(row.slice(1).every((value, at) => compareValues(row[at], value) < 0)).toBe(true);
    }),
  );
});

test("each value has one spelling", () => {
  expect([0.1, -0, 2n ** 60n, { exact: "4/2" }].map(dataValue)).toEqual([
    { exact: "1/10" },
    0,
    { exact: "1152921504606846976" },
    2,
  ]);
  expect([0.5, { exact: "2/4" }, { exact: "2" }, null, NaN].some(isDataValue)).toBe(false);
});

test("words print with their repeats compressed", () => {
  const pair = [event("put", "a"), event("loop")];
  const word = [event("open", 0.5), ...Array(1000).fill(event("tick")), ...pair, ...pair, ...pair];
  expect(formatWord(word)).toBe('open(1/2) tick^1000 [put("a") `loop`]^3');
  expect(formatWord([])).toBe("()");
  expect(formatWord(lasso([], [event("tick")]))).toBe("loop tick");
});

test("generated words respect their constraints", () => {
  fc.assert(
    fc.property(words(ARITIES, { minLength: 2, maxLength: 3 }), (word) => {
      expect([2, 3]).toContain(word.length);
      for (const { name, values } of word) expect(values).toHaveLength(ARITIES[name]);
    }),
  );
});
