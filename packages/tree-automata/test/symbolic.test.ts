import { and, Meter, not, or } from "@myriad/core";
import { evaluatePredicate, parsePredicate } from "@myriad/logics/mso";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  acceptsFinite,
  acceptsLasso,
  acceptsTapes,
  eventAutomata,
  lassosOver,
  sequencesUpTo,
  tapeAutomata,
  VALUES,
} from "../../../tooling/oracles/trees/symbolic.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { contains, convolution, renameTapes } from "../src/model/index.js";
import { buildAutomaton, decideSymbolic, standardTheory } from "../src/symbolic/index.js";

const theory = standardTheory({ kind: "integers", low: 0 });
const alphabet = { kind: "events", events: [{ name: "n", arity: 1 }] };
const tested = (text, slots = [0], parameters = ["v1"]) => ({
  kind: "test",
  predicate: parsePredicate(parameters, text),
  slots,
});
const atomOf = (automaton) => ({ kind: "automaton", automaton });
const languageOf = (automaton) =>
  atomOf({
    ...automaton,
    transitions: automaton.transitions.map(({ from, to, text }) => ({
      from,
      to,
      guard: text && tested(text),
    })),
  });
const events = (values) => values.map((value) => ({ name: "n", values: [value] }));
const valuesOf = (word) => word.map(({ values }) => values[0]);
const has = (language, word) => contains(language, word, evaluatePredicate, new Meter());

const READINGS = {
  "finite words": {
    samples: sequencesUpTo(3, VALUES),
    accepts: acceptsFinite,
    convert: (word, map) => map(word),
  },
  "infinite words": {
    samples: lassosOver(VALUES.slice(0, 4), 2).filter((_, at) => at % 2 === 0),
    accepts: acceptsLasso,
    convert: ({ prefix, loop }, map) => ({ prefix: map(prefix), loop: map(loop) }),
  },
};

test.each(Object.keys(READINGS))("constructions and inclusion are right on %s", (on) => {
  const { samples, accepts, convert } = READINGS[on];
  fc.assert(
    fc.property(eventAutomata, eventAutomata, (left, right) => {
      const [A, B] = [left, right].map(languageOf);
      const built = (language) => atomOf(buildAutomaton({ language, alphabet, on }, theory));
      const deterministic = built({ kind: "determinize", source: A });
      const cases = [
        [A, (a) => a],
        [deterministic, (a) => a],
        [built({ kind: "complement", source: A }), (a) => !a],
        [built(and([A, B])), (a, b) => a && b],
        [built(or([not(A), B])), (a, b) => !a || b],
        [built({ kind: "toFormula", source: B }), (_, b, word) => b && word.length !== 0],
      ];
      const truths = samples.map((word) => [accepts(left, word), accepts(right, word), word]);
      for (const [language, expected] of cases) {
        expect(samples.map((word) => has(language, convert(word, events)))).toEqual(
          truths.map((row) => expected(...row)),
        );
      }
      const decide = (kind, language) => decideSymbolic({ kind, language, alphabet, on }, theory);
      expect(decide("deterministic", deterministic).verdict).toBe("holds");
      expect(decide("empty", and([deterministic, not(A)])).verdict).toBe("holds");
      const specimen = decide("empty", and([A, not(B)])).evidence?.specimen;
      const shortest = truths.find(([a, b]) => a && !b)?.[2];
      if (shortest) expect([Boolean(specimen), specimen.length]).toEqual([true, shortest.length]);
      if (specimen)
        expect([left, right].map((side) => accepts(side, convert(specimen, valuesOf)))).toEqual([
          true,
          false,
        ]);
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) },
  );
});

test("concatenation and repetition are what silent steps give", () => {
  fc.assert(
    fc.property(eventAutomata, eventAutomata, ({ ...first }, second) => {
      delete first.muller;
      const shift = (location) => location + first.locations.length;
      const links = (to) => first.final.flatMap((from) => to.map((one) => ({ from, to: one })));
      const joined = {
        locations: [...first.locations, ...second.locations],
        initial: first.initial,
        final: second.final.map(shift),
        muller: second.muller?.map((set) => set.map(shift)),
        transitions: [
          ...first.transitions,
          ...links(second.initial.map(shift)),
          ...second.transitions.map((step) => ({
            ...step,
            from: shift(step.from),
            to: shift(step.to),
          })),
        ],
      };
      const hub = shift(0);
      const repeated = {
        locations: [...first.locations, "hub"],
        initial: [hub],
        final: [hub],
        transitions: [
          ...first.transitions,
          ...links([hub]),
          ...first.initial.map((to) => ({ from: hub, to })),
        ],
      };
      const concat = { kind: "concat", first: languageOf(first), source: languageOf(second) };
      for (const [language, expected, on] of [
        [concat, joined, "finite words"],
        [concat, joined, "infinite words"],
        [{ kind: "omega", source: languageOf(first) }, repeated, "infinite words"],
      ]) {
        const { samples, accepts, convert } = READINGS[on];
        const built = atomOf(buildAutomaton({ language, alphabet, on }, theory));
        const some = samples.filter((_, at) => at % 3 === 0);
        expect(some.map((word) => has(built, convert(word, events)))).toEqual(
          some.map((word) => accepts(expected, word)),
        );
      }
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) },
  );
});

test("a hidden tape may be shorter or longer than the others", () => {
  const small = standardTheory({ kind: "integers", low: 0, high: 2 });
  const tapes = ["u", "v"];
  const guardOf = ({ text, ended }) => {
    const present = tapes.filter((_, at) => !ended[at]);
    const absent = tapes.filter((_, at) => ended[at]).map((slot) => not({ kind: "has", slot }));
    return and([
      ...absent,
      tested(
        text,
        present,
        present.map((tape) => (tape === "u" ? "v1" : "v2")),
      ),
    ]);
  };
  const relationOf = (automaton) =>
    atomOf({
      ...automaton,
      tapes,
      transitions: automaton.transitions.map((step) => ({
        ...step,
        guard: step.text && guardOf(step),
      })),
    });
  const [visible, hidden] = [sequencesUpTo(1, [0, 1, 2]), sequencesUpTo(4, [0, 1, 2])];
  fc.assert(
    fc.property(tapeAutomata, tapeAutomata, fc.boolean(), (first, second, isNegated) => {
      const onward = renameTapes(
        relationOf(second),
        new Map([
          ["u", "v"],
          ["v", "w"],
        ]),
      );
      const language = {
        kind: "project",
        tape: "v",
        source: and([relationOf(first), isNegated ? not(onward) : onward]),
      };
      const built = atomOf(
        buildAutomaton({ language, alphabet: { kind: "tapes" }, on: "finite words" }, small),
      );
      for (const u of visible) {
        const partners = hidden.filter((v) => acceptsTapes(first, u, v));
        for (const w of visible) {
          const word = convolution(
            new Map([
              ["u", u],
              ["w", w],
              ["other", [0, 0]],
            ]),
          );
          expect(has(built, word)).toBe(
            partners.some((v) => acceptsTapes(second, v, w) !== isNegated),
          );
        }
      }
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) },
  );
});

function chainOf(guards) {
  const transitions = guards.map((guard, from) => ({ from, to: from + 1, guard }));
  return atomOf({
    locations: ["start", ...guards.map((_, at) => `${at}`)],
    initial: [0],
    final: [guards.length],
    transitions,
  });
}

test("many independent guards are not split into all their combinations", () => {
  const primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71];
  const multiples = (factor) =>
    chainOf(primes.map((prime) => tested(`v1 > 0 & v1 % ${factor * prime} == 0`)));
  const verdictOn = (language) =>
    decideSymbolic(
      { kind: "empty", language, alphabet, on: "finite words" },
      theory,
      workLimit(3_000_000),
    ).verdict;
  expect([
    verdictOn(and([multiples(2), not(multiples(1))])),
    verdictOn(and([multiples(1), not(multiples(2))])),
  ]).toEqual(["holds", "fails"]);
});

test("a theory of one's own plugs in", () => {
  const prefixes = {
    holds: (prefix, [text]) => text.startsWith(prefix),
    solve(variables, literals) {
      const longest = literals
        .filter(({ holds }) => holds)
        .reduce((best, { predicate }) => (predicate.length > best.length ? predicate : best), "");
      return literals.every(({ predicate, holds }) => longest.startsWith(predicate) === holds)
        ? new Map([[variables[0], longest]])
        : "unsatisfiable";
    },
  };
  const [admin, any] = ["/admin/", "/"].map((predicate) =>
    chainOf([{ kind: "test", predicate, slots: [0] }]),
  );
  const decide = (language) =>
    decideSymbolic({ kind: "empty", language, alphabet, on: "finite words" }, prefixes);
  expect(decide(and([admin, not(any)])).verdict).toBe("holds");
  expect(decide(and([any, not(admin)])).evidence.specimen).toEqual(events(["/"]));
});
