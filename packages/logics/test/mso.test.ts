import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, parseFormula } from "../src/index.js";
import { evaluateMso, evaluatePredicate, msoOfLtl } from "../src/mso/index.js";

const { ltl } = fc.letrec((tie) => ({
  ltl: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("a", "b(1)", "b(v)", "data != v"),
    fc
      .tuple(fc.constantFrom("!", "X", "WX", "Y", "F", "G", "O", "H", "freeze v."), tie("ltl"))
      .map(([operator, part]) => `(${operator} ${part})`),
    fc
      .tuple(tie("ltl"), fc.constantFrom("U", "W", "R", "S", "->", "<->"), tie("ltl"))
      .map((parts) => `(${parts.join(" ")})`),
  ),
}));

const letters = fc.constantFrom(
  { name: "a", values: [] },
  { name: "b", values: [1] },
  { name: "b", values: [2] },
);

test("an `ltl` formula and its translation agree", () => {
  fc.assert(
    fc.property(
      ltl,
      fc.array(fc.array(letters, { minLength: 1, maxLength: 5 }), { minLength: 10 }),
      (text, words) => {
        const formula = parseFormula(`X freeze v. ${text}`);
        for (const word of words) {
          expect(evaluateMso(msoOfLtl(formula), word, { holds: evaluatePredicate })).toBe(
            evaluate(formula, word),
          );
        }
      },
    ),
    { numRuns: 3 * fc.readConfigureGlobal().numRuns },
  );
  expect(msoOfLtl(parseFormula("forall v. F b(v)"))).toBeUndefined();
});
