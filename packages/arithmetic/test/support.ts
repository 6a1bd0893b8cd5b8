import { evaluateCombination, TRUE } from "@myriad/core";
import { event, letter, propositionsOf } from "@myriad/data-words";
import { parseFormula } from "@myriad/logics";
import { expect } from "vitest";
import { automatonAccepts, meaningOf } from "../../../tooling/oracles/frequency/index.js";
import { certifyFrequencyClaim } from "../../certify/src/index.js";
import { decideFrequency, spellOut } from "../src/index.js";

export { and, not, runs } from "../../temporal/test/support.js";

export const NAMES = ["a", "b", "c"];
export const EVENTS = { events: NAMES.map((name) => ({ name, parameters: [] })) };
export const PROPS = { props: ["a", "b"] };

export const declaredIn = (alphabet) => alphabet.props ?? NAMES;
export const lettersOf = (alphabet) =>
  alphabet.props ? [[], ["a"], ["b"], ["a", "b"]] : NAMES.map((name) => [name]);

export const formulaOf = (text) => ({ kind: "formula", formula: parseFormula(text) });

export function machineOf(plain) {
  const step = { guard: TRUE, updates: [] };
  const transitions = plain.edges.map(([from, name, to]) => ({
    ...step,
    from,
    to,
    event: name === null ? null : NAMES.indexOf(name),
  }));
  const automaton = {
    ...EVENTS,
    locations: [..."012345"],
    registers: [],
    variables: [],
    constants: [],
    starts: [{ ...step, to: 0 }],
    transitions,
    final: plain.final,
  };
  return { kind: "automaton", automaton, plain };
}

export const eventsOf = (positions, alphabet) =>
  positions.map((names) => (alphabet.props ? letter(names) : event(names[0])));

export function plainWord(word) {
  const positions = (events) => events.map(({ name }) => propositionsOf(name) ?? [name]);
  return word.loop
    ? { prefix: positions(word.prefix), loop: positions(word.loop) }
    : { prefix: positions(word) };
}

export const contains = ({ language, alphabet }, word) =>
  evaluateCombination(language, (one) =>
    one.plain
      ? automatonAccepts(one.plain, word)
      : meaningOf(one.formula, word, declaredIn(alphabet))(),
  );

/** A witness must convince the oracle, and a proof must survive all the rivals. */
export async function judged(claim, rivals, options = { searchWork: 100_000 }) {
  const outcome = await decideFrequency(claim, options);
  const { verdict, evidence } = outcome;
  if (evidence)
    expect(certifyFrequencyClaim(claim, JSON.parse(JSON.stringify(outcome)))).toEqual({
      accepted: true,
    });
  if (verdict === "holds") expect(rivals.find((word) => contains(claim, word))).toBeUndefined();
  if (verdict === "fails")
    expect(contains(claim, plainWord(spellOut(evidence.schedule)))).toBe(true);
  return outcome;
}
