import fc from "fast-check";
import { expect, test } from "vitest";
import {
  dataSentences,
  generatedWords,
  holdsOfWord,
  stackAutomata,
} from "../../../tooling/oracles/concurrency/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { certifyDataStackClaim } from "../../certify/src/index.js";
import { decide, termAutomaton } from "../src/data-stacks/index.js";
import { outlineOf } from "../src/data-stacks/model/index.js";
import { soughtWithin } from "../src/data-stacks/terms.js";
import { findBehaviour } from "../src/width/behaviours.js";
import { and, not, withBothVerdicts } from "./support.js";

async function verdictOn(claim, work = Infinity) {
  const answer = await decide(claim, workLimit(work));
  if (answer.verdict !== "unknown")
    expect(
      certifyDataStackClaim(claim, JSON.parse(JSON.stringify(answer)), {}, termAutomaton),
    ).toEqual({
      accepted: true,
    });
  return answer.verdict;
}

const within = (phases, runs) => runs.filter((run) => run.phases <= phases).map(({ word }) => word);
const hasModel = (formula, words) =>
  words.some((word) => word.length > 0 && holdsOfWord(formula, word));
const phases = fc.constantFrom(1, 2, 2, 3);
const live = (options) => stackAutomata(options).filter((one) => generatedWords(one, 6).length > 0);

test("emptiness within phases follows the guards on stored values", () =>
  withBothVerdicts(fc.tuple(stackAutomata(), phases), async ([automaton, bound]) => {
    const verdict = await verdictOn({ kind: "empty", automaton, phases: bound });
    expect(verdict).toBe(within(bound, generatedWords(automaton)).length > 0 ? "fails" : "holds");
    return verdict;
  }));

test("a sentence and its negation each have a word just if brute force finds one", () => {
  const sentences = fc.oneof(dataSentences(2), dataSentences(3));
  return withBothVerdicts(
    fc.tuple(live({ size: 5 }), sentences, phases),
    async ([automaton, sentence, bound]) => {
      const verdicts = [];
      for (const formula of [sentence, not(sentence)]) {
        verdicts.push(await verdictOn({ kind: "empty", automaton, formula, phases: bound }));
        expect(verdicts.at(-1)).toBe(
          hasModel(formula, within(bound, generatedWords(automaton))) ? "fails" : "holds",
        );
      }
      return verdicts;
    },
  );
});

test("with loops, a proof leaves no short word", () =>
  withBothVerdicts(
    fc.tuple(live({ loops: true, size: 4 }), dataSentences(2)),
    async ([automaton, formula]) => {
      const verdict = await verdictOn({ kind: "empty", automaton, formula, phases: 2 }, 200_000);
      if (verdict === "holds")
        expect(hasModel(formula, within(2, generatedWords(automaton, 7)))).toBe(false);
      return verdict;
    },
  ));

test("a word is accepted just if it is a generated one, up to renaming", () => {
  const shapeOf = (word) => {
    const values = ["root", ...word.flatMap((event) => event.values)];
    return word
      .map(({ name, values: own }) => name + own.map((value) => values.indexOf(value)))
      .join();
  };
  return withBothVerdicts(
    fc.tuple(live(), fc.nat(), fc.nat(3), phases),
    async ([automaton, pick, merged, bound]) => {
      const runs = generatedWords(automaton);
      const word = runs[pick % runs.length].word.map(({ name, values }) => ({
        name,
        values: values.map((value) => (value === merged ? 1 : value)),
      }));
      const verdict = await verdictOn({ kind: "accepts", automaton, word, phases: bound });
      expect(verdict).toBe(
        within(bound, runs).map(shapeOf).includes(shapeOf(word)) ? "holds" : "fails",
      );
      return verdict;
    },
  );
});

test("the one run of an automaton is found within its own phases, and not within fewer", () => {
  const uses = fc.array(fc.tuple(fc.nat(2), fc.boolean()), { minLength: 10, maxLength: 14 });
  fc.assert(
    fc.property(uses, (wishes) => {
      const heights = [0, 0, 0];
      const pops = [];
      const actions = wishes.map(([stack, wantsPop]) => {
        const next = pops.at(-1) === stack ? pops : [...pops, stack];
        if (!wantsPop || heights[stack] === 0 || next.length > 4) {
          heights[stack]++;
          return { pushes: [{ stack, symbol: 0, terms: [] }] };
        }
        heights[stack]--;
        pops.splice(0, Infinity, ...next);
        return { top: { stack, symbol: 0, pops: true }, pushes: [] };
      });
      const step = { guard: and(), updates: [] };
      const skeleton = {
        events: [],
        locations: [...actions.keys(), "end"].map(String),
        registers: [],
        variables: [],
        starts: [{ ...step, to: 0 }],
        transitions: actions.map((_, from) => ({ ...step, from, to: from + 1, event: null })),
        final: [],
        constants: [],
      };
      const automaton = {
        skeleton,
        stacks: ["r", "s", "t"].map((name) => ({ name })),
        symbols: [{ name: "cell", parameters: [] }],
        actions,
        accepting: { kind: "at", location: actions.length },
      };
      const [claim, meter] = [{ kind: "empty", automaton }, workLimit(Infinity)];
      const isFound = (bound) =>
        findBehaviour(...soughtWithin(claim, outlineOf(claim, meter), bound, meter), meter) !==
        undefined;
      expect(isFound(Math.max(1, pops.length))).toBe(true);
      if (pops.length > 1) expect(isFound(pops.length - 1)).toBe(false);
    }),
  );
});
