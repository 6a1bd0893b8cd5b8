import { evaluateMso, evaluatePredicate, parseMso } from "@myriad/logics/mso";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  alternatingAccepts,
  alternatingAutomata,
  freezeFormulas,
  hasWord,
  MIXED,
  pdlFormulas,
  pdlHolds,
  twoVariableSentences,
  VALUED,
  wordsOf,
} from "../../../tooling/oracles/alternation/index.js";
import { allWords } from "../../../tooling/oracles/registers/index.js";
import { dataAtoms, formulas } from "../../../tooling/oracles/temporal/index.js";
import {
  complement,
  fromLtl,
  fromPdl,
  fromTwoVariables,
  intersection,
  perValue,
  toCounters,
  toOneWay,
  union,
} from "../src/constructions/index.js";
import { decide } from "../src/index.js";
import { twoWayPath, unsafeLocation } from "../src/model/index.js";
import { alternating, and, emptiness, gainy, judge, ltl, pdl, runs } from "./support.js";

const alphabet = { events: MIXED };
const WORDS = allWords(MIXED, 3, [0], false);
const ORDERED_WORDS = allWords(MIXED, 4, [], true).slice(1);
const general = alternatingAutomata({ registers: 2, guesses: true, silent: true, literals: true });

/** A silent step only leads to later locations. */
const withoutSilentCycles = (automaton) => ({
  ...automaton,
  transitions: automaton.transitions.filter(({ from, event, target }) => {
    const locations = [...JSON.stringify(target).matchAll(/"location":(\d+)/g)];
    return event !== null || locations.every(([, to]) => to > from);
  }),
});

function expectSameWords(words, one, other) {
  expect(words.find((word) => one(word) !== other(word))).toBeUndefined();
}

const acceptor = (automaton) => (word) => alternatingAccepts(automaton, word);

test("union, intersection and complement", () => {
  const acyclic = general.map(withoutSilentCycles);
  fc.assert(
    fc.property(acyclic, alternatingAutomata({ silent: true }), (left, right) => {
      const [inLeft, inRight] = [left, right].map(acceptor);
      expectSameWords(WORDS, acceptor(union(left, right)), (w) => inLeft(w) || inRight(w));
      expectSameWords(WORDS, acceptor(intersection(right, left)), (w) => inLeft(w) && inRight(w));
      expectSameWords(WORDS, acceptor(complement(left)), (w) => !inLeft(w));
    }),
    runs(30),
  );
});

test("a formula with one register keeps its words, and a safety formula stays safety", () => {
  fc.assert(
    fc.property(freezeFormulas({ order: true }), freezeFormulas({ safety: true }), (...texts) => {
      const [any, safe] = texts.map((text) => fromLtl(ltl(text).formula, alphabet));
      const language = ltl(texts[0]);
      const words = ["finite", "infinite"].flatMap((kind) => wordsOf(emptiness(language, kind), 3));
      expectSameWords([[], ...words], acceptor(any), (word) => hasWord(language, word));
      expect(any.registers.length).toBeLessThan(2);
      expect(unsafeLocation(safe)).toBeUndefined();
    }),
  );
});

test("a formula with any quantifiers keeps its words", () => {
  const future = formulas(4, dataAtoms, ["forall", "exists", "freeze"]).filter(
    (formula) => !/"[YOHSZ]"/.test(JSON.stringify(formula)),
  );
  fc.assert(
    fc.property(future, (formula) => {
      const language = { kind: "formula", formula };
      const words = [...WORDS, ...wordsOf(emptiness(language, "infinite"), 2)];
      expectSameWords(words, acceptor(fromLtl(formula, alphabet)), (w) => hasWord(language, w));
    }),
    runs(100),
  );
});

test("perValue asks the automaton about each value that occurs", () => {
  const blind = alternatingAutomata({ events: VALUED }).map((automaton) => ({
    ...automaton,
    transitions: automaton.transitions.map((step) => ({ ...step, guard: and(), updates: [] })),
  }));
  fc.assert(
    fc.property(blind, (automaton) => {
      const classOf = (word, [value]) => word.filter(({ values }) => values[0] === value);
      expectSameWords(allWords(VALUED, 3, [], false), acceptor(perValue(automaton)), (word) =>
        word.every(({ values }) => alternatingAccepts(automaton, classOf(word, values))),
      );
    }),
    runs(30),
  );
});

test("toCounters accepts the events of the accepted words", async () => {
  const shapes = new Map();
  for (const word of allWords(MIXED, 4, [0], false)) {
    const key = word.map(({ name }) => name).join();
    shapes.set(key, [...(shapes.get(key) ?? []), word]);
  }
  await fc.assert(
    fc.asyncProperty(alternatingAutomata({ literals: true }), async (automaton) => {
      const language = gainy(toCounters(automaton, "finite"));
      for (const words of shapes.values()) {
        const { verdict } = await decide({ kind: "accepts", language, alphabet, word: words[0] });
        expect(verdict).toBe(words.some(acceptor(automaton)) ? "holds" : "fails");
      }
    }),
    runs(20),
  );
});

test("on infinite words toCounters keeps which events a safety automaton can read", async () => {
  const pattern = fc.constantFrom("G a", "a & X G b", "G(a <-> X b)", "a & X a & G(b | X b)");
  await fc.assert(
    fc.asyncProperty(alternatingAutomata({ safety: true }), pattern, async (automaton, text) => {
      const counters = gainy(toCounters(automaton, "infinite"));
      const { verdict } = await decide(emptiness(and(counters, ltl(text)), "infinite"));
      expect(verdict).toBe(
        await judge(emptiness(and(alternating(automaton), ltl(text)), "infinite")),
      );
    }),
    runs(40),
  );
});

test("the automaton of a PDL formula is empty exactly if the formula has no model", async () => {
  const verdicts = new Set();
  const texts = pdlFormulas({ order: true });
  await fc.assert(
    fc.asyncProperty(texts, texts, async (one, other) => {
      const language = pdl(`(${one}) & !(${other})`);
      const automaton = fromPdl(language.formula, alphabet);
      const verdict = await judge(emptiness(language));
      const translated = emptiness(alternating(automaton), "finite", automaton.events);
      expect((await decide(translated)).verdict).toBe(verdict);
      verdicts.add(verdict);
    }),
    runs(30),
  );
  expect(verdicts).toEqual(new Set(["holds", "fails"]));
});

test("a search to the left has one end, also if its test looks ahead", async () => {
  const latest = "data(prev . ({!<next> b} . prev)* . {<next> b})";
  const { formula } = pdl(`[next*](${latest} == data(self)) & <next> true`);
  const automaton = fromPdl(formula, alphabet);
  const claim = emptiness(alternating(automaton), "finite", automaton.events);
  expect((await decide(claim)).verdict).toBe("holds");
  const later = pdl(`<next . next . next . next>(${latest} == data(self))`);
  expect(fromPdl(later.formula, alphabet).registers).toHaveLength(1);
});

test("toOneWay keeps the words", () => {
  const twoWay = pdlFormulas({ wild: true, order: true })
    .filter((text) => !text.includes(" & "))
    .map((text) => pdl(text).formula)
    .filter(twoWayPath);
  fc.assert(
    fc.property(twoWay, (formula) => {
      const result = toOneWay(formula);
      expect(twoWayPath(result)).toBeUndefined();
      expectSameWords(
        ORDERED_WORDS,
        (w) => pdlHolds(result, w),
        (w) => pdlHolds(formula, w),
      );
    }),
    runs(20),
  );
});

test("a sentence with two variables keeps its words", () => {
  const words = ORDERED_WORDS.map((word) =>
    word.map(({ name, values }) => ({ name, values: values.map((value) => 8 * value) })),
  );
  fc.assert(
    fc.property(twoVariableSentences, (text) => {
      const sentence = parseMso(text);
      const result = fromTwoVariables(sentence);
      expectSameWords(
        words,
        (w) => pdlHolds(result, w),
        (w) => evaluateMso(sentence, w, { holds: evaluatePredicate }),
      );
    }),
    runs(25),
  );
});
