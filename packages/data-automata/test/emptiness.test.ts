import fc from "fast-check";
import { expect, test } from "vitest";
import * as draw from "../../../tooling/oracles/classes/arbitraries.js";
import * as oracle from "../../../tooling/oracles/classes/semantics.js";
import { decide } from "../src/index.js";
import { compareRows } from "./support.js";

const {
  AB,
  and,
  automatonOf,
  deterministicOf,
  dice,
  groupedOf,
  not,
  pipeOf,
  sentenceOf,
  WITH_TICK,
  wordsOf,
} = draw;
const PAIRS = AB.map(({ name }) => ({ name, arity: 2 }));
const sorted = (language, index = 0) => ({ kind: "sorted", index, language });
const FEW = { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) };
const TAGS = ["s", "t"];

const lists = new Map();
function wordsOver(alphabet, isOrdered) {
  const key = JSON.stringify([alphabet, isOrdered]);
  const length = alphabet === PAIRS || (isOrdered && alphabet === WITH_TICK) ? 3 : 4;
  if (!lists.has(key)) lists.set(key, oracle.allWords(alphabet, length, isOrdered));
  return lists.get(key);
}

async function compare(
  languageOf,
  { alphabets = [AB, WITH_TICK], repeats = [undefined], isOrdered = true },
  method,
) {
  const tally = {};
  await fc.assert(
    fc.asyncProperty(dice, async (random) => {
      const alphabet = random.one(...alphabets);
      const claim = {
        kind: "empty",
        language: languageOf(random),
        alphabet,
        repeats: random.one(...repeats),
      };
      await compareRows(claim, wordsOver(alphabet, isOrdered), tally);
    }),
    FEW,
  );
  expect(tally[`${method} candidate`]).toBeGreaterThan(0);
  expect(tally[`${method} empty`]).toBeGreaterThan(0);
}

const some = (random, ...features) => wordsOf(automatonOf(random, features));

test.each([
  [
    "class counters",
    (random) => and(some(random, "cell", "all", "counter"), some(random, "cell", "all", "silent")),
  ],
  [
    "picks and registers",
    (random) =>
      and(some(random, "cell", "all", "pick"), some(random, "register", "guess", "literal")),
  ],
  [
    "data automata",
    (random) =>
      and(draw.dataAutomatonOf(random), not(draw.perValueOf(random)), not(some(random, "silent"))),
  ],
  [
    "inclusion",
    (random) =>
      and(
        some(random, "cell", "all"),
        not(wordsOf(deterministicOf(random, ["cell", "all", random.one("counter", "register")]))),
      ),
  ],
  [
    "sentences",
    (random) => sentenceOf(random, ["<", "next", "~", "nextSame"], { sets: !random.below(3) }),
  ],
  [
    "negated sentences",
    (random) => and(some(random, "cell"), not(sentenceOf(random, ["<", "~", "nextSame"]))),
  ],
])("class machines decide %s", (_, languageOf) =>
  compare(
    languageOf,
    { isOrdered: false, repeats: [undefined, undefined, undefined, 2] },
    "class-net",
  ),
);

test.each([
  [
    "values alone",
    (random) =>
      and(
        sentenceOf(random, ["less", "nextValue", "~"], { sets: true }),
        random.one((one) => one, not)(wordsOf(groupedOf(random))),
      ),
    {},
  ],
  [
    "the order of positions",
    (random) => sentenceOf(random, ["<", "less", "nextValue", "~"]),
    { repeats: [undefined, undefined, 1, 2] },
  ],
  ["the roles swapped", (random) => sentenceOf(random, ["<", "next", "less"]), { repeats: [1] }],
])("the plane sweep decides %s", (_, languageOf, options) =>
  compare(languageOf, options, "plane-sweep"),
);

test.each([
  ["two successors", (random) => sentenceOf(random, ["next", "nextValue"]), { repeats: [1] }],
  [
    "bounded classes",
    (random) => sentenceOf(random, ["next", "nextValue", "less", "~"]),
    { repeats: [1, 2] },
  ],
  [
    "the roles swapped",
    (random) => sentenceOf(random, ["<", "next", "nextValue"]),
    { repeats: [1] },
  ],
  [
    "a grouped automaton beside the order of positions",
    (random) => and(wordsOf(groupedOf(random)), sentenceOf(random, ["<", "next"])),
    { repeats: [1] },
  ],
  [
    "ordered data automata",
    (random) => pipeOf(random, ["jump"], wordsOf(groupedOf(random, TAGS))),
    { repeats: [1, 2] },
  ],
  [
    "automata on two successors",
    (random) =>
      and(
        pipeOf(random, ["jump"], sorted(wordsOf(automatonOf(random, [], TAGS)))),
        sentenceOf(random, ["next"]),
      ),
    {},
  ],
])("fragments decide %s", (_, languageOf, options) => compare(languageOf, options, "fragment-net"));

test("the order of some values can take the role of the positions", () =>
  compare(
    (random) => and(sorted(draw.TRUE, 1), sentenceOf(random, ["less2", "nextValue2", "~"])),
    { alphabets: [PAIRS] },
    "class-net",
  ));

test.each([
  [
    "an undecidable signature",
    (random) => sentenceOf(random, ["<", "next", "less", "nextValue", "nextSame"]),
    true,
  ],
  [
    "two-way automata",
    (random) => and(wordsOf(draw.twoWayOf(random)), some(random, "cell")),
    false,
  ],
  [
    "alternating automata",
    (random) => and(wordsOf(draw.alternatingOf(random)), not(wordsOf(draw.alternatingOf(random)))),
    false,
  ],
  [
    "a nondeterministic complement",
    (random) =>
      and(
        some(random, "cell"),
        not(some(random, "cell", "all", "pick", "silent")),
        not(draw.dataAutomatonOf(random)),
      ),
    false,
  ],
])("with %s, a verdict is right and short words are found", async (_, languageOf, isOrdered) => {
  const verdicts = new Set();
  await fc.assert(
    fc.asyncProperty(dice, async (random) => {
      const language = languageOf(random);
      const { verdict, evidence } = await decide(
        { kind: "empty", language, alphabet: AB },
        { searchWork: 60_000 },
      );
      const shortest = wordsOver(AB, isOrdered).find((word) => oracle.accepts(language, word));
      if (verdict === "fails")
        expect(evidence.word.length > 8 || oracle.accepts(language, evidence.word)).toBe(true);
      else expect(shortest?.length ?? Infinity).toBeGreaterThan(verdict === "holds" ? 4 : 2);
      verdicts.add(verdict);
    }),
    FEW,
  );
  expect([...verdicts]).toEqual(expect.arrayContaining(["holds", "fails"]));
});

test("determinism is about the configurations that can be reached", async () => {
  const verdicts = new Set();
  await fc.assert(
    fc.asyncProperty(dice, async (random) => {
      const automaton = random.one(automatonOf, deterministicOf)(random, [
        "cell",
        random.one("counter", "register"),
      ]);
      const { verdict, evidence } = await decide({
        kind: "deterministic",
        automaton,
        alphabet: AB,
      });
      const words = verdict === "fails" ? [evidence.word] : wordsOver(AB, false);
      expect(words.some((word) => oracle.branches(automaton, word))).toBe(verdict === "fails");
      verdicts.add(verdict);
    }),
  );
  expect([...verdicts].sort()).toEqual(["fails", "holds"]);
});
