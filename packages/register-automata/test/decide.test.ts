import { Meter } from "@myriad/core";
import { event } from "@myriad/data-words";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import * as oracle from "../../../tooling/oracles/registers/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { decide } from "../src/index.js";
import { readWord } from "../src/model/reading.js";
import { race } from "../src/symbolic/race.js";
import { expectRight, rivalFirst } from "./support.js";

vi.mock("../src/symbolic/race.js", { spy: true });

describe.each(Object.entries(oracle.FLAVOURS))("with %s", (_, { features, length }) => {
  test.each(Object.entries(oracle.decidableClaims(features)))("%s is decided", (_, claims) => {
    const verdicts = new Set();
    fc.assert(
      fc.property(claims, (claim) => {
        const outcome = decide(claim);
        expect(outcome.verdict).not.toBe("unknown");
        expectRight(claim, outcome, length);
        race.mockImplementation(rivalFirst);
        const backward = decide(claim);
        race.mockReset();
        expect(backward.verdict).toBe(outcome.verdict);
        verdicts.add(outcome.verdict);
      }),
    );
    expect([...verdicts].sort()).toEqual(["fails", "holds"]);
  });

  test("membership agrees with brute force", () => {
    const events = features.events ?? oracle.EVENTS.slice(0, 2);
    const words = fc.constantFrom(...oracle.allWords(events, length, [0, 1], features.order));
    fc.assert(
      fc.property(oracle.automata(features), words, (language, plain) => {
        const word = plain.map(({ name, values }) => event(name, ...values));
        const expected = oracle.accepts(language, plain);
        expect(decide({ kind: "accepts", language, word }).verdict).toBe(
          expected ? "holds" : "fails",
        );
        expect(readWord(language, word, new Meter()).accepts).toBe(expected);
      }),
    );
  });

  test("inclusion in any automaton is never wrong, and finds short counterexamples", () => {
    fc.assert(
      fc.property(oracle.similarPairs(features), ([smaller, larger]) => {
        const claim = { kind: "included", smaller, larger };
        const outcome = decide(claim, { budget: workLimit(30_000) });
        expectRight(claim, outcome, outcome.verdict === "unknown" ? 1 : length);
      }),
    );
  });
});

test("permutation groups agree with brute force and with cubes", () => {
  const verdicts = new Set();
  fc.assert(
    fc.property(oracle.freshRegisterPairs, ([left, right]) => {
      const claim = { kind: "equivalent", left, right };
      const outcome = decide(claim);
      expect(outcome.method).toBe("permutation-groups");
      expectRight(claim, outcome, 3);
      expect(decide(claim, { method: "subset-cube-search" }).verdict).toBe(outcome.verdict);
      verdicts.add(outcome.verdict);
    }),
  );
  expect([...verdicts].sort()).toEqual(["fails", "holds"]);
});
