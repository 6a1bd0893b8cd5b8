import { expect } from "vitest";
import { plainWord } from "../../../tooling/oracles/registers/index.js";
import { contains, shortWords } from "../../../tooling/oracles/temporal/index.js";
import { certifyTemporalClaim } from "../../certify/src/index.js";
import { decide } from "../src/index.js";

/** `MYRIAD_RUNS` lengthens the tests, and is 60 by default. */
export const runs = (count) => ({
  numRuns: Math.ceil((count * Number(process.env.MYRIAD_RUNS ?? 60)) / 60),
});

export const not = (operand) => ({ kind: "not", operand });
export const and = (...operands) => ({ kind: "and", operands });
export const formulaOf = (formula) => ({ kind: "formula", formula });
export const machineOf = (automaton) => ({ kind: "automaton", automaton });

export function expectCertified(claim, outcome) {
  expect(certifyTemporalClaim(claim, JSON.parse(JSON.stringify(outcome)))).toEqual({
    accepted: true,
  });
}

/** A witness must convince the oracle, and a proof must survive all short words. */
export function judge(
  claim,
  outcome = decide(claim, { searchWork: 20_000 }),
  length = claim.words === "finite" ? 3 : 2,
) {
  const { verdict, evidence } = outcome;
  if (verdict !== "unknown") expectCertified(claim, outcome);
  if (verdict === "holds")
    expect(
      shortWords(claim, length).find((word) => contains(claim.language, word)),
    ).toBeUndefined();
  if (evidence?.kind === "word") {
    const { prefix, loop } = evidence.word;
    expect(
      contains(
        claim.language,
        loop ? { prefix: plainWord(prefix), loop: plainWord(loop) } : plainWord(evidence.word),
      ),
    ).toBe(true);
  }
  return verdict;
}
