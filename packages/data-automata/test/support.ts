import { expect } from "vitest";
import { Meter } from "@myriad/core";
import { accepts, repeatsOf } from "../../../tooling/oracles/classes/semantics.js";
import { following } from "../src/attempts.js";
import { plansOf } from "../src/questions.js";

const WORK = 30_000;

/**
 * Runs each row of a claim on its own, so that no quicker one can hide its faults. A deciding row's word
 * must be in the language, and if every alternative has a row that finds none, no short word may be.
 */
export async function compareRows(claim, words, tally) {
  const { language, repeats = Infinity } = claim;
  const meter = new Meter();
  let isEmpty = true;
  for (const { rows } of plansOf(claim, meter)) {
    const findings = [];
    for (const row of rows) {
      const { value: finding = { kind: "none" } } = await following(
        row,
        { work: WORK },
        meter,
      ).next();
      tally[`${row.method} ${finding.kind}`] = 1 + (tally[`${row.method} ${finding.kind}`] ?? 0);
      const word = finding.candidate?.word;
      const isWitness =
        word && word.length < 9 && repeatsOf(word) <= repeats && accepts(language, word);
      if (row.decides && word?.length < 9)
        expect(isWitness, JSON.stringify([row.name, word, language])).toBe(true);
      findings.push(word && row.decides ? "word" : finding.kind);
    }
    expect(findings.includes("word") && findings.includes("empty")).toBe(false);
    isEmpty &&= findings.includes("empty");
  }
  if (isEmpty)
    expect(
      words.find((word) => repeatsOf(word) <= repeats && accepts(language, word)),
    ).toBeUndefined();
}
