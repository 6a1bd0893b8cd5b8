import fc from "fast-check";
import { expect, test } from "vitest";
import * as draw from "../../../tooling/oracles/classes/arbitraries.js";
import * as oracle from "../../../tooling/oracles/classes/semantics.js";
import { accepts } from "../src/index.js";

const { automatonOf, dice, groupedOf, pipeOf, WITH_TICK, wordOf, wordsOf } = draw;
const sorted = (language) => ({ kind: "sorted", index: 0, language });

test.each([
  [
    "class counters",
    (random) => wordsOf(automatonOf(random, ["cell", "all", "counter", "silent"])),
  ],
  ["picks", (random) => wordsOf(automatonOf(random, ["cell", "all", "pick", "literal"]))],
  ["guesses", (random) => wordsOf(automatonOf(random, ["cell", "all", "register", "guess"]))],
  ["two-way automata", (random) => wordsOf(draw.twoWayOf(random))],
  ["alternating automata", (random) => wordsOf(draw.alternatingOf(random))],
  ["data automata", draw.dataAutomatonOf],
  [
    "ordered data automata",
    (random) => pipeOf(random, ["jump"], wordsOf(groupedOf(random, ["s", "t"]))),
  ],
  [
    "two successors",
    (random) => pipeOf(random, ["jump"], sorted(wordsOf(automatonOf(random, [], ["s", "t"])))),
  ],
  [
    "a pipe into a complement",
    (random) => pipeOf(random, [], draw.not(draw.perValueOf(random, ["s", "t"]))),
  ],
  [
    "formulas",
    (random) => draw.sentenceOf(random, ["next", "nextSame", "nextValue", "less"], { sets: true }),
  ],
])("membership agrees with the definitions, for %s", (_, languageOf) => {
  const answers = new Set();
  fc.assert(
    fc.property(dice, (random) => {
      const language = languageOf(random);
      for (const word of random.many(15, () => wordOf(random, random.one(draw.AB, WITH_TICK), 4))) {
        const expected = oracle.accepts(language, word);
        expect(accepts(language, word), JSON.stringify(word)).toBe(expected);
        answers.add(expected);
      }
    }),
  );
  expect(answers.size).toBe(2);
});

test("the oracle lists data words as the Bell and Fubini numbers say", () => {
  const counts = (isOrdered) =>
    oracle.allWords([{ name: "a", arity: 1 }], 4, isOrdered).filter(({ length }) => length === 4)
      .length;
  expect([counts(false), counts(true)]).toEqual([15, 75]);
});
