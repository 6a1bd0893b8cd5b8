import { Meter } from "@myriad/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { automata, EVENTS, firstMatch } from "../../../tooling/oracles/registers/index.js";
import {
  contains,
  dataAtoms,
  disjunctiveSystems,
  formulas,
  shortWords,
} from "../../../tooling/oracles/temporal/index.js";
import { automatonOf, decide, equationsOf } from "../src/index.js";
import { and, expectCertified, formulaOf, judge, machineOf, not, runs } from "./support.js";

const alphabet = { events: EVENTS.slice(0, 2) };
const kinds = fc.constantFrom("finite", "infinite");
const alphabets = fc.constantFrom(alphabet, { props: ["a", "b"] });
const machines = (features) => automata(features).map(machineOf);
const rich = machines({ guesses: true, silent: true, literals: true, variables: true });
const quantified = formulas(4, dataAtoms, ["forall", "exists", "freeze"]).map(formulaOf);
const leading = (kind) =>
  formulas(2, dataAtoms, [], ["x"]).map((operand) => formulaOf({ kind, variable: "x", operand }));
const systems = disjunctiveSystems().map((equations) => ({ kind: "equations", equations }));
const valueless = machines({ registers: 1, silent: true }).map(({ automaton }) => {
  const plain = (step) => ({ ...step, guard: and(), updates: [] });
  return machineOf({
    ...automaton,
    registers: [],
    starts: automaton.starts.map(plain),
    transitions: automaton.transitions.map(plain),
  });
});

/** Each entry has the parts of a conjunction. */
function verdictsOn(parts, count, alphabets = fc.constant(alphabet)) {
  const verdicts = new Set();
  fc.assert(
    fc.property(fc.tuple(...parts), kinds, alphabets, (operands, words, alphabet) => {
      verdicts.add(
        judge(
          { kind: "empty", language: and(...operands), alphabet, words },
          undefined,
          alphabet.props ? 2 : undefined,
        ),
      );
    }),
    runs(count),
  );
  return verdicts;
}

describe("emptiness agrees with all short words", () => {
  test.each([
    ["two automata", [rich, rich]],
    [
      "fresh values",
      [machines({ guesses: true, fresh: true }), machines({ guesses: true, fresh: true })],
    ],
    [
      "ordered values",
      [machines({ guesses: true, order: true }), machines({ order: true, literals: true })],
    ],
    ["a deterministic opponent", [rich, automata().map((one) => not(machineOf(firstMatch(one))))]],
    ["any opponent without registers", [valueless, valueless.map(not)]],
    [
      "leading quantifiers",
      [rich, leading("exists"), leading("forall").map(not), leading("freeze").map(not)],
    ],
    ["a disjunctive system", [fc.oneof(rich, fc.constant(and())), systems]],
  ])("and is decided for %s", (_, parts) => {
    expect(verdictsOn(parts, 25)).toEqual(new Set(["holds", "fails"]));
  });

  test.each([
    ["any opponent", [rich, machines({ guesses: true, fresh: true, silent: true }).map(not)]],
    ["any formula", [machines({ literals: true }), quantified]],
  ])("for %s", (_, parts) => {
    expect([...verdictsOn(parts, 25)]).toEqual(expect.arrayContaining(["holds", "fails"]));
  });

  test.each([
    ["formulas alone", [quantified, quantified]],
    ["systems", [systems, systems.map(not)]],
  ])("for %s, also on propositions", (_, parts) => {
    expect([...verdictsOn(parts, 25, alphabets)]).toEqual(
      expect.arrayContaining(["holds", "fails"]),
    );
  });
});

test("any formula is decided on an automaton that chooses values only at the start", () => {
  const rigid = automata({ silent: true }).map((automaton) => {
    const reads = (at) => ({
      kind: "equal",
      left: { kind: "parameter", index: 0 },
      right: { kind: "register", index: at % 2 },
    });
    const transitions = automaton.transitions.map((step, at) =>
      step.event === 0 ? { ...step, guard: reads(at) } : step,
    );
    const updates = [0, 1].map((register) => ({ register, value: { kind: "any" } }));
    return machineOf({ ...automaton, transitions, starts: [{ to: 0, guard: and(), updates }] });
  });
  expect(verdictsOn([rigid, quantified], 40)).toEqual(new Set(["holds", "fails"]));
});

test("`exists … forall` is decided on finite words if an event is left unmentioned", () => {
  const atoms = (bound) =>
    dataAtoms(bound).filter(
      ({ kind, name, arguments: given }) => kind === "compare" || name === "b" || given,
    );
  const events = [...alphabet.events, { name: "idle", parameters: [] }];
  fc.assert(
    fc.property(
      formulas(3, atoms, [], ["x", "y"]),
      formulas(2, atoms, [], ["x", "y"]),
      (...parts) => {
        const formula = {
          kind: "exists",
          variable: "x",
          operand: { kind: "forall", variable: "y", operand: and(...parts) },
        };
        expect(
          judge({
            kind: "empty",
            language: formulaOf(formula),
            alphabet: { events },
            words: "finite",
          }),
        ).not.toBe("unknown");
      },
    ),
    runs(40),
  );
});

test("membership agrees with the definitions", () => {
  const languages = fc.oneof(
    quantified,
    systems,
    machines({ guesses: true, fresh: true, silent: true, literals: true }),
  );
  fc.assert(
    fc.property(languages, kinds, fc.nat(), (language, words, pick) => {
      const all = shortWords({ language, alphabet, words }, 4);
      const claim = { kind: "accepts", language, alphabet, word: all[pick % all.length] };
      const outcome = decide(claim);
      expect(outcome.verdict).toBe(contains(language, claim.word) ? "holds" : "fails");
      expectCertified(claim, outcome);
    }),
    runs(200),
  );
});

test("both translations between equations and automata keep the infinite words", () => {
  fc.assert(
    fc.property(systems, (system) => {
      const machine = automatonOf(system.equations, alphabet, "infinite", new Meter());
      const back = { kind: "equations", equations: equationsOf(machine, alphabet, new Meter()) };
      const again = automatonOf(back.equations, alphabet, "infinite", new Meter());
      for (const word of shortWords({ language: system, alphabet }, 2))
        expect([contains(machine, word), contains(again, word)]).toEqual(
          Array(2).fill(contains(system, word)),
        );
    }),
    runs(30),
  );
});
