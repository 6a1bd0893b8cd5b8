import { and, not, or } from "@myriad/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/registers/index.js";
import {
  complement,
  coverage,
  decide,
  defineAutomaton,
  generateTests,
  historyIndependent,
  product,
  union,
  wordsOf,
} from "../src/index.js";
import { expectWords } from "./support.js";

describe.each(Object.entries(oracle.FLAVOURS))("with %s", (_, { features, length: longest }) => {
  const length = Math.min(longest, 3);
  const withSameLiterals = (features) =>
    oracle.automata(features).map((automaton) => ({ ...automaton, constants: [0, 1] }));

  test("a union has the words of either side", () => {
    fc.assert(
      fc.property(withSameLiterals(features), withSameLiterals(features), (left, right) => {
        expectWords(union(left, right), or([left, right].map(wordsOf)), 2);
      }),
    );
  });

  test("a product has the words of both sides", () => {
    const sides = withSameLiterals({
      ...features,
      guesses: !features.fresh && features.guesses,
      registers: 1,
    });
    fc.assert(
      fc.property(sides, sides, (left, right) => {
        expectWords(product(left, right), and([left, right].map(wordsOf)), 2);
      }),
    );
  });

  test("a complement has the other words", () => {
    const plain = oracle.automata({ ...features, guesses: false, silent: false });
    fc.assert(
      fc.property(plain.map(oracle.firstMatch), (automaton) => {
        expectWords(complement(automaton), not(wordsOf(automaton)), length);
      }),
    );
  });

  test("the history-independent form is so, and has the same words", () => {
    fc.assert(
      fc.property(oracle.automata(features), (original) => {
        const automaton = historyIndependent(original);
        expectWords(automaton, original, length);
        const claim = { kind: "historyIndependent", automaton };
        expect(oracle.findCounterexample(claim, automaton.events, 2)).toBeUndefined();
        expect(decide(claim).verdict).toBe("holds");
      }),
    );
  });

  test("generated tests fire exactly the transitions that can fire", () => {
    fc.assert(
      fc.property(oracle.automata(features), (automaton) => {
        const tests = generateTests(automaton);
        const fired = new Set(tests.flatMap(({ transitions }) => transitions));
        expect([...fired].sort()).toEqual([...coverage(automaton).transitions].sort());
        for (const { word, accepted } of tests) {
          expect(oracle.accepts(automaton, oracle.plainWord(word))).toBe(accepted);
        }
        automaton.transitions.forEach((transition, index) => {
          const claim = { kind: "fires", automaton, transition };
          if (!fired.has(index)) {
            return expect(
              oracle.findCounterexample(claim, automaton.events, length),
            ).toBeUndefined();
          }
          const word = oracle.plainWord(tests.find((t) => t.transitions.includes(index)).word);
          const prefixes = [word, ...word.map((_, at) => word.slice(0, at))];
          expect(prefixes.some((prefix) => oracle.refutes(claim, prefix))).toBe(true);
        });
      }),
    );
  });
});

test("a guard on stored values moves to the step that read them", () => {
  const twins = defineAutomaton({
    events: { load: ["a", "b"], step: [] },
    registers: { x: null, y: null },
    initial: "start",
    final: ["loaded", "done"],
    transitions: [
      { from: "start", to: "loaded", on: "load", assign: { x: "a", y: "b" } },
      { from: "loaded", to: "done", on: "step", guard: "x == y" },
    ],
  });
  const { locations, transitions } = historyIndependent(twins);
  expect([locations.length, transitions.length]).toEqual([4, 3]);
});

describe("what one automaton cannot express is refused", () => {
  const oneStep = (step) =>
    defineAutomaton({
      events: { a: ["p"] },
      registers: { x: null },
      initial: "q",
      transitions: [{ from: "q", to: "q", on: "a", ...step }],
    });
  const minting = oneStep({ assign: { x: "fresh" } });

  test("a foreign literal beside fresh values", () => {
    expect(() => union(minting, oneStep({ guard: "p == 7" }))).toThrow("the literal 7");
  });

  test("a foreign guess beside fresh values", () => {
    expect(() => product(minting, oneStep({ assign: { x: "any" } }))).toThrow(
      "a guess of one side",
    );
  });

  test("the complement of a nondeterministic automaton", () => {
    expect(() => complement(minting)).toThrow("guesses a value");
  });
});
