import { parseFormula } from "@myriad/logics";
import { parsePdl } from "@myriad/logics/pdl";
import fc from "fast-check";
import { expect } from "vitest";
import { hasWord, MIXED, wordsOf } from "../../../tooling/oracles/alternation/index.js";
import { plainWord } from "../../../tooling/oracles/registers/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { certifyAlternationClaim } from "../../certify/src/index.js";
import { decide } from "../src/index.js";

/** `MYRIAD_RUNS` lengthens the tests, and is 60 by default. */
export const runs = (count) => ({
  numRuns: Math.ceil((count * Number(process.env.MYRIAD_RUNS ?? 60)) / 60),
});

export const not = (operand) => ({ kind: "not", operand });
export const and = (...operands) => ({ kind: "and", operands });
export const alternating = (automaton) => ({ kind: "alternating", automaton });
export const machine = (automaton) => ({ kind: "automaton", automaton });
export const gainy = (automaton) => ({ kind: "gainy", automaton });
export const ltl = (text) => ({ kind: "formula", formula: parseFormula(text) });
export const pdl = (text) => ({ kind: "pdl", formula: parsePdl(text) });

export const emptiness = (language, words = "finite", events = MIXED) => ({
  kind: "empty",
  language,
  alphabet: { events },
  words,
});

export function expectCertified(claim, outcome) {
  expect(certifyAlternationClaim(claim, JSON.parse(JSON.stringify(outcome)))).toEqual({
    accepted: true,
  });
}

/** A witness must convince the oracle, and a proof must survive all short words. */
export async function judge(claim, { length = claim.words === "finite" ? 4 : 3, ...options } = {}) {
  const outcome = await decide(claim, { searchWork: 10_000, budget: workLimit(5e6), ...options });
  const { verdict, evidence } = outcome;
  if (verdict === "unknown") return outcome.exhausted ? "exhausted" : verdict;
  // Not every proof about a net has a certificate.
  if (evidence || outcome.method !== "token-net") expectCertified(claim, outcome);
  if (verdict === "holds")
    expect(wordsOf(claim, length).find((word) => hasWord(claim.language, word))).toBeUndefined();
  if (evidence?.kind === "reading") {
    const { prefix, loop } = evidence.word;
    const word = loop
      ? { prefix: plainWord(prefix), loop: plainWord(loop) }
      : plainWord(evidence.word);
    expect(hasWord(claim.language, word, true)).toBe(true);
  }
  return verdict;
}

/** The verdicts on random claims, each of them judged. A few may be too large to finish. */
export async function verdictsOn(claims, count, options) {
  const all = [];
  await fc.assert(
    fc.asyncProperty(claims, async (claim) => void all.push(await judge(claim, options))),
    runs(count),
  );
  const finished = all.filter((verdict) => verdict !== "exhausted");
  expect(finished.length).toBeGreaterThan(0.95 * all.length);
  return [...new Set(finished)].sort();
}
