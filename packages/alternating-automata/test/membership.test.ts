import fc from "fast-check";
import { expect, test } from "vitest";
import {
  alternatingAutomata,
  gainyAutomata,
  hasWord,
  MIXED,
  pdlFormulas,
  wordsOf,
} from "../../../tooling/oracles/alternation/index.js";
import { decide } from "../src/index.js";
import { alternating, emptiness, expectCertified, gainy, pdl, runs } from "./support.js";

const threads = (features) => alternatingAutomata(features).map(alternating);
const general = threads({ registers: 2, guesses: true, silent: true, literals: true });

test.each([
  ["generalized automata", "finite", general],
  ["generalized automata", "infinite", general],
  ["ordered automata", "finite", threads({ registers: 2, order: true, literals: true })],
  ["ordered automata", "infinite", threads({ order: true, silent: true })],
  ["PDL", "finite", pdlFormulas({ wild: true, order: true }).map(pdl)],
  ["gainy counters", "finite", gainyAutomata().map(gainy)],
  ["gainy counters", "infinite", gainyAutomata({ safety: true }).map(gainy)],
])("%s on %s words agree with brute force", async (_, words, languages) => {
  const verdicts = new Set();
  const places = fc.noBias(fc.array(fc.nat(), { minLength: 8, maxLength: 8 }));
  await fc.assert(
    fc.asyncProperty(languages, places, async (language, chosen) => {
      const all = wordsOf(emptiness(language, words), 4);
      for (const word of chosen.map((at) => all[at % all.length])) {
        const claim = { kind: "accepts", language, alphabet: { events: MIXED }, word };
        const outcome = await decide(claim);
        const isAccepted = outcome.verdict === "holds";
        expectCertified(claim, outcome);
        expect(hasWord(language, word, isAccepted)).toBe(isAccepted);
        verdicts.add(outcome.verdict);
      }
    }),
    runs(40),
  );
  expect(verdicts).toEqual(new Set(["holds", "fails"]));
});
