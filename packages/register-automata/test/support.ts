import { expect } from "vitest";
import * as oracle from "../../../tooling/oracles/registers/index.js";
import { wordOf } from "../src/model/index.js";

function witnessWord(claim, evidence) {
  return oracle.plainWord(evidence.word ?? wordOf(claim.automaton, evidence.run));
}

/** A witness must convince the oracle, and `holds` must survive all its words up to `length`. */
export function expectRight(claim, outcome, length) {
  if (outcome.verdict === "fails") {
    expect(oracle.refutes(claim, witnessWord(claim, outcome.evidence))).toBe(true);
  } else {
    expect(oracle.findCounterexample(claim, oracle.eventsOf(claim), length)).toBeUndefined();
  }
}

export function expectWords(automaton, language, length) {
  const claim = { kind: "equivalent", left: automaton, right: language };
  expect(oracle.findCounterexample(claim, automaton.events, length)).toBeUndefined();
}

/** Small problems end within the forward search's head start, so this gives it to the rival. */
export function rivalFirst(_meter, main, rival) {
  let rivalRuns = true;
  for (;;) {
    for (let turn = 0; rivalRuns && turn < 2000; turn++) {
      const { done, value } = rival.next();
      if (value !== undefined) return value;
      rivalRuns = !done;
    }
    const { done, value } = main.next();
    if (done) return value;
  }
}
