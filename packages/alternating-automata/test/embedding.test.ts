import fc from "fast-check";
import { expect, test } from "vitest";
import { embedsAsMultiset } from "../src/model/embedding.js";
import { runs } from "./support.js";

const sets = { isSubset: (smaller, larger) => (smaller & larger) === smaller };

test("a greedy choice is taken back", () => {
  expect(embedsAsMultiset([0b001, 1, 0b011, 1], [0b011, 1, 0b101, 1], sets)).toBe(true);
});

test("any number of values fits only where there is room for any number", () => {
  expect(embedsAsMultiset([0b01, Infinity], [0b11, 1, 0b01, Infinity], sets)).toBe(true);
  expect(embedsAsMultiset([0b01, Infinity], [0b11, 9, 0b10, Infinity], sets)).toBe(false);
});

test("multisets embed exactly if Hall's condition holds", () => {
  const entry = fc.tuple(fc.integer({ min: 1, max: 7 }), fc.constantFrom(1, 1, 2, 3, Infinity));
  const classes = fc.array(entry, { maxLength: 4 });
  const total = (entries) => entries.reduce((sum, [, count]) => sum + count, 0);
  fc.assert(
    fc.property(classes, classes, (smaller, larger) => {
      const groups = smaller.reduce(
        (all, one) => all.flatMap((some) => [some, [...some, one]]),
        [[]],
      );
      const roomFor = (group) =>
        total(larger.filter(([set]) => group.some(([own]) => sets.isSubset(own, set))));
      expect(embedsAsMultiset(smaller.flat(), larger.flat(), sets)).toBe(
        groups.every((group) => total(group) <= roomFor(group)),
      );
    }),
    runs(3000),
  );
});
