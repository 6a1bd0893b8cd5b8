import fc from "fast-check";
import { expect, test } from "vitest";
import { automata } from "../../../tooling/oracles/registers/index.js";
import { ctlFormulas, initialTruths } from "../../../tooling/oracles/temporal/index.js";
import { describeCondition } from "../src/formats/index.js";
import { decide } from "../src/index.js";
import { and, expectCertified, runs } from "./support.js";

const guessing = automata({ guesses: true, silent: true, literals: true }).map((automaton) => {
  const updates = [0, 1].map((register) => ({ register, value: { kind: "any" } }));
  return { ...automaton, starts: [{ to: 0, guard: and(), updates }] };
});

test("verdict and condition agree with fixpoints on a finite domain, valuation by valuation", () => {
  const conditions = new Set();
  fc.assert(
    fc.property(guessing, ctlFormulas(3), (automaton, formula) => {
      const claim = { kind: "ctl", automaton, formula };
      const outcome = decide(claim);
      // Two literals, two registers, a parameter and two guesses.
      const expected = initialTruths(automaton, formula, [0, 1, 2, 3, 4, 5, 6]);
      expect(outcome.verdict).toBe(expected.every(({ truth }) => truth) ? "holds" : "fails");
      expectCertified(claim, outcome);
      const condition = describeCondition(claim, outcome.evidence);
      conditions.add(condition);
      const meets = new Function("x0", "x1", `return Boolean(${condition})`);
      expect(expected.filter(({ registers, truth }) => meets(...registers) !== truth)).toEqual([]);
    }),
    runs(60),
  );
  expect(conditions.size).toBeGreaterThan(4);
});
