import { Meter } from "@myriad/core";
import { event } from "@myriad/data-words";
import { evaluate, formatFormula, parseFormula } from "@myriad/logics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { automata, formulas, meaningOf } from "../../../tooling/oracles/frequency/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { decideFrequency, spellOut } from "../src/index.js";
import { judge } from "../src/model/index.js";
import {
  and,
  contains,
  declaredIn,
  EVENTS,
  eventsOf,
  formulaOf,
  lettersOf,
  machineOf,
  NAMES,
  plainWord,
  PROPS,
  runs,
} from "./support.js";

const words = (alphabet, maxLength) =>
  fc
    .array(fc.constantFrom(...lettersOf(alphabet)), { minLength: 1, maxLength })
    .map((positions) => eventsOf(positions, alphabet));

function schedules(alphabet, isInfinite) {
  const part = fc.record({
    word: words(alphabet, 3),
    times: fc.integer({ min: 1, max: 9 }).map(String),
  });
  return fc.record({
    parts: fc.array(part, { minLength: isInfinite ? 0 : 1, maxLength: 3 }),
    ...(isInfinite && { loop: words(alphabet, 4) }),
  });
}

const anyFormulas = (alphabet, isInfinite, depth = 3) =>
  formulas(declaredIn(alphabet), depth, {
    untils: true,
    past: !isInfinite && declaredIn(alphabet),
  });

const KINDS = [EVENTS, PROPS].flatMap((alphabet) => [
  [alphabet, false],
  [alphabet, true],
]);

test.each(KINDS)(
  "words with repeats agree with the definitions at any position (%#)",
  (alphabet, isInfinite) => {
    fc.assert(
      fc.property(
        anyFormulas(alphabet, isInfinite),
        schedules(alphabet, isInfinite),
        fc.nat(24),
        (text, schedule, at) => {
          const language = formulaOf(`${"X ".repeat(at)}${text}`);
          const word = spellOut(schedule);
          const claim = { kind: "accepts", language, alphabet, word };
          expect(judge(claim, schedule, new Meter()).isIn).toBe(contains(claim, plainWord(word)));
        },
      ),
      runs(500),
    );
  },
);

test.each([false, true])("automata read words with repeats (infinite: %s)", (isInfinite) => {
  fc.assert(
    fc.property(automata(NAMES), schedules(EVENTS, isInfinite), (plain, schedule) => {
      const claim = {
        kind: "accepts",
        language: machineOf(plain),
        alphabet: EVENTS,
        word: spellOut(schedule),
      };
      expect(judge(claim, schedule, new Meter()).isIn).toBe(contains(claim, plainWord(claim.word)));
    }),
    runs(500),
  );
});

test.each([false, true])("counting works under a quantifier (infinite: %s)", async (isInfinite) => {
  await fc.assert(
    fc.asyncProperty(
      anyFormulas(EVENTS, isInfinite),
      schedules(EVENTS, isInfinite),
      async (text, schedule) => {
        const claim = {
          kind: "accepts",
          language: formulaOf(text),
          alphabet: EVENTS,
          word: spellOut(schedule),
        };
        const { verdict } = await decideFrequency({
          ...claim,
          language: formulaOf(`exists x. x == 1 & ${text}`),
        });
        expect(verdict).toBe(contains(claim, plainWord(claim.word)) ? "holds" : "fails");
      },
    ),
    runs(200),
  );
});

test("the reference evaluator agrees, and printing loses nothing", () => {
  fc.assert(
    fc.property(anyFormulas(EVENTS, false), words(EVENTS, 6), (text, word) => {
      const formula = parseFormula(text);
      const printed = parseFormula(formatFormula(formula));
      const holdsAt = meaningOf(formula, plainWord(word), NAMES);
      expect(word.map((_, position) => evaluate(printed, word, { position }))).toEqual(
        word.map((_, at) => holdsAt(at)),
      );
    }),
    runs(300),
  );
});

test("a tie among 10^30 turns is exact, and costs no more than a short word", () => {
  const claim = {
    kind: "empty",
    language: and(
      formulaOf("a U[ratio 0.99] c"),
      machineOf({
        edges: [
          [0, "a", 0],
          [0, "b", 0],
          [0, "c", 1],
        ],
        final: [1],
      }),
    ),
    alphabet: EVENTS,
    words: "finite",
  };
  const isIn = (good) => {
    const parts = [
      ["b", 10n ** 30n],
      ["a", good],
      ["c", 1],
    ].map(([name, times]) => ({ word: [event(name)], times: `${times}` }));
    return judge(claim, { parts }, Meter.of(workLimit(5000))).isIn;
  };
  expect([isIn(99n * 10n ** 30n), isIn(99n * 10n ** 30n - 1n)]).toEqual([true, false]);
});

test("a ratio of the past is refused on infinite words", async () => {
  const claim = {
    kind: "empty",
    language: formulaOf("G mostFrequent(a)"),
    alphabet: EVENTS,
    words: "infinite",
  };
  await expect(decideFrequency(claim)).rejects.toThrow(
    "`mostFrequent` speaks of finite words only",
  );
});
