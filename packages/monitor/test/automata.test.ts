import fc from "fast-check";
import { expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/registers/index.js";
import { Monitor } from "../src/index.js";

test.each(Object.entries(oracle.FLAVOURS))(
  "an automaton with %s is violated where brute force says",
  (_, { features, length }) => {
    const events = features.events ?? oracle.EVENTS.slice(0, 2);
    const words = oracle
      .allWords(events, length, [0, 1], features.order)
      .filter((w) => w.length > 0);
    const outcomes = new Set();
    fc.assert(
      fc.property(oracle.automata(features), fc.constantFrom(...words), (automaton, word) => {
        const runs = new oracle.Machine(
          automaton,
          word.flatMap(({ values }) => values),
        );
        const death = word.findIndex((_, at) => runs.after(word.slice(0, at + 1)).length === 0) + 1;
        const expected = oracle.accepts(automaton, word) ? [] : [death || word.length];
        const specification = { events, properties: [{ name: "p", automaton }] };
        let monitor = new Monitor(specification);
        const found = word.flatMap(({ name, values }) => {
          const violations = monitor.feed(name, values);
          const saved = JSON.stringify(monitor.snapshot());
          (monitor = new Monitor(specification)).restore(JSON.parse(saved));
          return violations;
        });
        expect([...found, ...monitor.finish()].map(({ event }) => event)).toEqual(expected);
        outcomes.add(expected.length);
      }),
      { numRuns: Number(process.env.MYRIAD_RUNS ?? 300) },
    );
    expect(outcomes.size).toBe(2);
  },
);
