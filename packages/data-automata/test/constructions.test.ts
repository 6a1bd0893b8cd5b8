import fc from "fast-check";
import { expect, test } from "vitest";
import * as draw from "../../../tooling/oracles/classes/arbitraries.js";
import * as oracle from "../../../tooling/oracles/classes/semantics.js";
import * as make from "../src/constructions/index.js";
import { toMso } from "../src/formulas.js";
import { accepts } from "../src/index.js";
import { formOf } from "../src/model/index.js";

const {
  AB,
  and,
  automatonOf,
  dice,
  groupedOf,
  not,
  or,
  pipeOf,
  sentenceOf,
  WITH_TICK,
  wordOf,
  wordsOf,
} = draw;
const TAGS = ["s", "t"];
const some = (random, ...features) => wordsOf(automatonOf(random, features));
const sorted = (language) => ({ kind: "sorted", index: 0, language });
const ordered = (random) => pipeOf(random, ["jump"], wordsOf(groupedOf(random, TAGS)));
const twoSuccessors = (random) =>
  pipeOf(random, ["jump"], sorted(wordsOf(automatonOf(random, [], TAGS))));
const FEW = { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) };

const oneWay = (random) =>
  random.one(
    () => some(random, "cell", "all", "register", "silent"),
    () => and(some(random, "register"), some(random, "register")),
    () => or(draw.dataAutomatonOf(random), not(draw.perValueOf(random))),
    () => not(wordsOf(draw.deterministicOf(random, ["cell", "all"]))),
    () => sentenceOf(random, ["<", random.one("~", "nextSame", "next")]),
  )();

function keepsWords(
  languageOf,
  construct,
  { alphabet = AB, form, expected = oracle.accepts } = {},
) {
  const answers = new Set();
  fc.assert(
    fc.property(dice, (random) => {
      const language = languageOf(random);
      const built = construct(language, alphabet);
      const result = "locations" in built ? wordsOf(built) : built;
      if (form) expect(formOf(result)).toContain(form);
      for (const word of [[], ...random.many(25, () => wordOf(random, alphabet, 4))]) {
        const answer = expected(language, word);
        expect(accepts(result, word), JSON.stringify(word)).toBe(answer);
        answers.add(answer);
      }
    }),
    FEW,
  );
  expect(answers.size).toBe(2);
}

test.each([
  ["classMemory", make.toClassMemory],
  ["classCounter", make.toClassCounter],
  ["dataAutomaton", make.toDataAutomaton],
])("the translation into a %s keeps the words", (form, construct) =>
  keepsWords(oneWay, construct, { alphabet: WITH_TICK, form }),
);

test("a register automaton becomes a context counter automaton", () =>
  keepsWords((random) => some(random, "register", "guess"), make.toContextCounter, {
    form: "contextCounter",
  }));

test("any combination of one-way automata becomes one", () =>
  keepsWords(
    (random) =>
      random.one(and, or)(
        some(random, "cell", "all", "pick", "counter"),
        some(random, "register", "literal"),
      ),
    make.combine,
    { alphabet: WITH_TICK },
  ));

test("toCounters accepts a word if some choice of values is accepted", () => {
  const words = oracle.allWords(AB, 4);
  const spelling = (word) => word.map(({ name }) => name).join();
  keepsWords(
    (random) => and(draw.perValueOf(random), some(random, "cell", "all", "counter")),
    make.toCounters,
    {
      expected: (language, word) =>
        words.some(
          (other) => spelling(other) === spelling(word) && oracle.accepts(language, other),
        ),
    },
  );
});

test("a sentence about values becomes a grouped automaton", () =>
  keepsWords(
    (random) => sentenceOf(random, ["less", "nextValue", "~"], { sets: true }),
    make.toGrouped,
  ));

test("with the successor of positions, it becomes an ordered data automaton", () =>
  keepsWords(
    (random) => sentenceOf(random, ["next", random.one("less", "nextValue", "~")]),
    make.toOrderedAutomaton,
  ));

test("on two successors, it becomes a sorted automaton", () =>
  keepsWords((random) => sentenceOf(random, ["next", "nextValue"]), make.toSortedAutomaton, {
    expected: (language, word) => oracle.accepts(and(language, sorted(draw.TRUE)), word),
  }));

test.each([
  [
    "grouped automata",
    (random) => random.one(and, or)(wordsOf(groupedOf(random)), not(wordsOf(groupedOf(random)))),
  ],
  ["ordered data automata", (random) => random.one(and, or)(ordered(random), ordered(random))],
  [
    "automata on two successors",
    (random) => random.one(and, or)(twoSuccessors(random), twoSuccessors(random)),
  ],
])("%s are closed under union and intersection", (_, languageOf) =>
  keepsWords(languageOf, make.combine),
);

test.each([
  ["data automata", draw.dataAutomatonOf],
  ["class counters", (random) => some(random, "cell", "all", "silent")],
  ["grouped automata", (random) => random.one((one) => one, not)(wordsOf(groupedOf(random)))],
  ["ordered data automata", ordered],
  ["automata on two successors", twoSuccessors],
])("toMso keeps the non-empty words of %s", (_, languageOf) =>
  keepsWords(languageOf, (...given) => ({ kind: "formula", formula: toMso(...given) }), {
    alphabet: WITH_TICK,
    expected: (language, word) => word.length > 0 && oracle.accepts(language, word),
  }),
);

test("a union of pipes has the empty word only if one of them has it", () => {
  const ending = (accepting) => ({
    locations: ["q"],
    registers: [],
    variables: [],
    cells: [],
    counters: [],
    starts: [{ to: 0, guard: draw.TRUE, updates: [] }],
    transitions: [],
    accepting,
  });
  const pipe = (outer, inner) => ({
    kind: "pipe",
    transducer: ending(outer),
    language: sorted(wordsOf(ending(inner))),
  });
  expect(accepts(make.combine(or(pipe(and(), or()), pipe(or(), and())), AB), [])).toBe(false);
});
