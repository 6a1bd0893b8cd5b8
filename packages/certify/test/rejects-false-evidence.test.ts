import { negateVerdict, not } from "@myriad/core";
import { decide, defineAutomaton, wordsOf } from "@myriad/register-automata";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/registers/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { refillingSet, threeValues } from "../../register-automata/test/models.js";
import { certifyRegisterClaim } from "../src/index.js";

const relay = (guard) =>
  defineAutomaton({
    events: { put: ["v"], get: ["v"] },
    registers: { x: null, y: null },
    initial: "none",
    transitions: [
      { from: "none", to: "one", on: "put", assign: { x: "v" } },
      { from: "one", to: "two", on: "put", guard, assign: { y: "v" } },
      { from: "two", to: "bad", on: "get", guard: "v == x && v == y" },
    ],
  });
const neverBad = (guard) => ({
  kind: "never",
  automaton: relay(guard),
  condition: { kind: "at", location: 3 },
});

function expectRejected(claim, tamper, reason) {
  const outcome = JSON.parse(JSON.stringify(decide(claim)));
  expect(certifyRegisterClaim(claim, outcome)).toEqual({ accepted: true });
  tamper(outcome.evidence, outcome);
  expect(certifyRegisterClaim(claim, outcome)).toEqual({
    accepted: false,
    reason: expect.stringContaining(reason),
  });
}

describe("a tampered invariant is rejected", () => {
  test.each([
    ["without its first state", ({ states }) => states.shift(), "misses an initial"],
    ["without its last state", ({ states }) => states.pop(), "leads out"],
    ["made weaker", ({ states }) => (states[2].cube.relations = ["..", ".."]), "leads out"],
    ["made stronger", ({ states }) => (states[2].cube.relations = [".<", ">."]), "leads out"],
    [
      "with a bad state added",
      ({ states }) =>
        states.push({ ...states[0], threads: [{ ...states[0].threads[0], location: 3 }] }),
      "can be true",
    ],
    ["with a state excluded", ({ states }) => (states[2].excluded = [states[2].cube]), "leads out"],
    [
      "with a register left out",
      ({ states }) =>
        Object.assign(states[2], {
          threads: [{ ...states[2].threads[0], registers: [0] }],
          cube: { values: [0], relations: ["."] },
        }),
      "leaves out",
    ],
    ["with a wrong type", (evidence) => (evidence.states = 7), "malformed"],
    ["for the opposite verdict", (_, outcome) => (outcome.verdict = "fails"), 'shows "holds"'],
  ])("%s", (_, tamper, reason) => expectRejected(neverBad("v != x"), tamper, reason));
});

describe("a tampered witness is rejected", () => {
  test.each([
    ["with another value", ({ run }) => (run.steps[1].values = [99])],
    ["cut short", ({ run }) => run.steps.pop()],
    ["with a step skipped", ({ run }) => run.steps.splice(1, 1)],
    ["with a value missing", ({ run }) => (run.steps[0].values = [])],
  ])("a run %s", (_, tamper) => expectRejected(neverBad(""), tamper, "does not replay"));

  test("a word that the other side is wrongly said to reject", () => {
    const claim = { kind: "included", smaller: relay(""), larger: relay("v != x") };
    const shorten = ({ word, readings }) => [word.pop(), readings[0].run.steps.pop()];
    expectRejected(claim, shorten, "does not replay");
  });
});

describe("values of the wrong type prove nothing", () => {
  const anything = defineAutomaton({
    events: { a: ["v"] },
    registers: { x: null },
    initial: "q",
    transitions: [{ from: "q", to: "q", on: "a", assign: { x: "v" } }],
  });
  const start = { index: 0, values: [], guesses: [] };
  const reading = (values) => ({ index: 0, values, guesses: [] });
  const valid = { kind: "empty", language: not(wordsOf(anything)) };
  const onlyFresh = {
    ...anything,
    transitions: [{ ...anything.transitions[0], freshParameters: [0] }],
  };
  const storesTwice = {
    ...anything,
    transitions: [1, 2].map((value) => ({
      ...anything.transitions[0],
      updates: [{ register: 0, value: { kind: "literal", value } }],
    })),
  };
  const thread = { automaton: 0, location: 0, variables: [], registers: [] };

  test.each([
    [
      "a reading without a verdict",
      { kind: "included", smaller: anything, larger: { ...anything } },
      "fails",
      { kind: "word", word: [], readings: [{}, {}] },
    ],
    [
      "a name in a list",
      valid,
      "fails",
      { kind: "word", word: [{ name: ["a"], values: [1] }], readings: [{ accepts: false }] },
    ],
    [
      "a value with a further key",
      { kind: "deterministic", automaton: anything },
      "fails",
      {
        kind: "overlap",
        run: { start, steps: [] },
        firings: [reading([{ exact: "1/2" }]), reading([{ exact: "1/2", more: 1 }])],
      },
    ],
    [
      "values as a string",
      { kind: "never", automaton: onlyFresh, condition: { kind: "at", location: 0 } },
      "fails",
      { kind: "run", run: { start, steps: [reading("v")] } },
    ],
    [
      "an invariant without the literals",
      { kind: "deterministic", automaton: storesTwice },
      "holds",
      {
        kind: "invariant",
        constants: [],
        states: [{ clause: 0, threads: [thread], cube: { values: [], relations: [] } }],
      },
    ],
  ])("%s", (_, claim, verdict, evidence) => {
    expect(certifyRegisterClaim(claim, { verdict, evidence }).accepted).toBe(false);
  });
});

describe("tampered coverage is rejected", () => {
  const claim = { kind: "coverage", automaton: relay("v != x") };
  const dropLastStep = ({ locations, transitions, runs }) => [
    locations.pop(),
    transitions.pop(),
    runs[0].steps.pop(),
  ];
  test("with one more location", () =>
    expectRejected(claim, ({ locations }) => locations.push(3), "exactly"));
  test("with one step less", () => expectRejected(claim, dropLastStep, "missing"));
});

describe("a tampered bisimulation is rejected", () => {
  const sets = { kind: "equivalent", left: refillingSet(5, false), right: refillingSet(5, true) };
  const eachClass = (change) => (evidence) => evidence.classes.forEach(change);

  test.each([
    ["without its groups", eachClass((family) => (family.generators = [])), "told apart"],
    [
      "with empty cores",
      eachClass((family) => [
        (family.generators = []),
        family.members.forEach((m) => (m.core = [])),
      ]),
      "told apart",
    ],
    ["without its first class", ({ classes }) => classes.shift(), "not related"],
  ])("%s", (_, tamper, reason) => expectRejected(sets, tamper, reason));

  test("that passes a counted history off as a large one", () => {
    const claim = {
      kind: "equivalent",
      left: threeValues("LFresh", false),
      right: threeValues("GFresh", false),
    };
    const enlarge = (evidence) => {
      evidence.classes = evidence.classes.filter(({ history }) => history < 3);
      for (const family of evidence.classes) family.history = null;
    };
    expectRejected(claim, enlarge, "told apart");
  });
});

/** The claim with one guard, update or freshness demand dropped, in each possible place. */
function* variations(claim) {
  for (const side of ["automaton", "left", "smaller"].filter((key) => key in claim)) {
    const { transitions } = claim[side];
    const changes = [
      { guard: { kind: "and", operands: [] } },
      { guard: { kind: "or", operands: [] } },
      { updates: [] },
      { freshParameters: [] },
    ];
    for (const [at, step] of transitions.entries()) {
      for (const change of changes) {
        yield {
          ...claim,
          [side]: { ...claim[side], transitions: transitions.with(at, { ...step, ...change }) },
        };
      }
    }
  }
}

function expectNoBorrowedProof(claims) {
  let tried = 0;
  fc.assert(
    fc.property(claims, (claim) => {
      const outcome = decide(claim);
      for (const other of outcome.evidence === undefined ? [] : variations(claim)) {
        if (!certifyRegisterClaim(other, outcome).accepted) tried++;
        else
          expect(decide(other, { budget: workLimit(20_000) }).verdict).not.toBe(
            negateVerdict(outcome.verdict),
          );
      }
    }),
  );
  expect(tried).toBeGreaterThan(0);
}

describe("evidence for one model proves nothing false about a similar one", () => {
  test.each(Object.entries(oracle.FLAVOURS))("with %s", (_, { features }) => {
    expectNoBorrowedProof(fc.oneof(...Object.values(oracle.decidableClaims(features))));
  });

  test("with bisimulations", () => {
    expectNoBorrowedProof(
      oracle.freshRegisterPairs.map(([left, right]) => ({ kind: "equivalent", left, right })),
    );
  });
});
