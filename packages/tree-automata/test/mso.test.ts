import { Meter, not } from "@myriad/core";
import { evaluateMso, evaluatePredicate, formatMso, parseMso } from "@myriad/logics/mso";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  FORESTS,
  IS_IN_TOP,
  LETTERS,
  sentences,
  TOP_OF_TREE,
  wordsUpTo,
} from "../../../tooling/oracles/trees/mso.js";
import { lassosOver } from "../../../tooling/oracles/trees/symbolic.js";
import { contains } from "../src/model/index.js";
import { buildAutomaton, decideSymbolic, standardTheory } from "../src/symbolic/index.js";

const theory = standardTheory({ kind: "integers", low: 0 });
const alphabet = {
  kind: "events",
  events: [
    { name: "a", arity: 0 },
    { name: "b", arity: 1 },
  ],
};
const languageOf = (text, options) => ({ kind: "formula", formula: parseMso(text, options) });
const decide = (language, on) => decideSymbolic({ kind: "empty", language, alphabet, on }, theory);
const accepted = (automaton, word) =>
  contains({ kind: "automaton", automaton }, word, evaluatePredicate, new Meter());
const sizeOf = (specimen) => specimen && (specimen.nodes ?? specimen).length;
const FEWER = { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 2) };
const WORDS = wordsUpTo(3).slice(1);

test.each([
  ["words", "finite words", WORDS],
  ["forests", "finite trees", FORESTS],
])("formulas on %s have the right meaning and smallest models", (logic, on, all) => {
  fc.assert(
    fc.property(sentences(logic), ({ text, value }) => {
      const language = languageOf(text);
      const reread = parseMso(formatMso(language.formula));
      const truths = all.map(value);
      const sample = all.filter((_, at) => at % 7 === 0);
      expect(
        sample.map((one) => evaluateMso(reread, one, { holds: evaluatePredicate })),
        text,
      ).toEqual(sample.map(value));
      for (const wanted of [true, false]) {
        const specimen = decide(wanted ? language : not(language), on).evidence.specimen;
        if (specimen) expect(value(specimen), text).toBe(wanted);
        if (truths.includes(wanted))
          expect(sizeOf(specimen), text).toBe(sizeOf(all[truths.indexOf(wanted)]));
      }
      if (logic === "forests") return;
      const automaton = buildAutomaton({ language, alphabet, on }, theory);
      expect(
        all.map((word) => accepted(automaton, word)),
        text,
      ).toEqual(truths);
    }),
    FEWER,
  );
});

const LASSOS = lassosOver(LETTERS.slice(0, 4), 2).filter((_, at) => at % 3 === 0);

test.each(["firstOrder", "words"])(
  "on infinite words exactly one of a formula and its negation holds (%s)",
  (logic) => {
    fc.assert(
      fc.property(sentences(logic), ({ text }) => {
        const language = languageOf(text);
        const [yes, no] = [language, not(language)].map((side) =>
          buildAutomaton({ language: side, alphabet, on: "infinite words" }, theory),
        );
        for (const word of LASSOS) {
          expect(accepted(yes, word), text).toBe(!accepted(no, word));
          if (logic === "words" || text.includes("x3")) continue;
          expect(accepted(yes, word), text).toBe(
            evaluateMso(language.formula, word, { holds: evaluatePredicate }),
          );
        }
      }),
      FEWER,
    );
  },
);

const INFINITE = (set) => `(forall x. exists y. x < y & y in ${set})`;

test.each([
  `exists set S. ${INFINITE("S")} & forall x. forall y. next(x, y) -> (x in S <-> !(y in S))`,
  `exists set S. ${INFINITE("S")} & ((forall x. x in S -> a(x)) | (forall x. x in S -> b(x)))`,
  `(forall set S. ${INFINITE("S")} -> exists x. x in S & a(x)) <-> (exists x. forall y. x < y -> a(y))`,
])("%s holds on all infinite words", (text) => {
  expect(decide(not(languageOf(text)), "infinite words").verdict).toBe("holds");
  expect(decide(languageOf(text), "infinite words").verdict).toBe("fails");
});

const isTrue = (text, options) =>
  ({ fails: true, holds: false })[decide(languageOf(text, options), "full tree").verdict];

test("chain logic agrees with brute force on the top of the full tree", () => {
  const definitions = [
    { name: "top", parameters: ["x"], body: parseMso(IS_IN_TOP, { parameters: ["x"] }) },
  ];
  fc.assert(
    fc.property(
      sentences("chains"),
      ({ text, value }) =>
        void expect(isTrue(text, { definitions }), text).toBe(value(TOP_OF_TREE)),
    ),
    FEWER,
  );
});

test.each([
  ["forall x. exists y. descendant(x, y) & data(y) > 5", true],
  ["exists x. forall y. sibling(x, y) -> data(y) <= data(x)", true],
  ["exists x. sibling(x, x) & forall y. sibling(x, y) -> data(y) <= data(x)", false],
  ["forall z, x. child(z, x) -> exists y. child(z, y) & data(y) > data(x)", true],
  ["exists chain C. forall x. exists y. y in C & sameLevel(x, y)", true],
  ["forall chain C. exists x. forall y. sameLevel(x, y) -> !(y in C)", false],
  ["forall x, y. child(x, y) -> data(x) <= data(y)", undefined],
  ["forall x, y. sameLevel(x, y) | data(x) == data(y)", undefined],
])("on the full tree, %s is %s", (text, truth) => {
  expect(isTrue(text)).toBe(truth);
});

test("what compares positions is searched, and never proved", () => {
  const rising = "(exists x, y, z. x < y & y < z) & forall x, y. next(x, y) -> data(x) < data(y)";
  expect(decide(languageOf(rising), "finite words")).toMatchObject({
    verdict: "fails",
    method: "bounded-search",
  });
  const majority = parseMso("exists set S. (most x. x in S) & forall x. x in S -> a(x)");
  const truths = ["aab", "abb", "abab"].map((text) =>
    evaluateMso(
      majority,
      [...text].map((name) => ({ name, values: [] })),
      {},
    ),
  );
  expect(truths).toEqual([true, false, true]);
});
