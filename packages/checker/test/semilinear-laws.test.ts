import fc from "fast-check";
import { expect, test } from "vitest";
import {
  allWords,
  automata,
  binding,
  formulas,
  spell,
  words,
} from "../../../tooling/oracles/semilinear/index.js";
import { runCheck } from "../src/index.js";
import { open } from "./support.js";

const HEAD = "data naturals\nevents a(v), b(v)\n";
const SHORT = allWords(3, 3);

/** Most cases call Z3, so there are fewer than elsewhere. */
const runs = (share) => ({ numRuns: Math.ceil((fc.readConfigureGlobal().numRuns ?? 100) * share) });

async function decide(text, claim) {
  const [check] = open(`${HEAD}${text}\ncheck c: ${claim}`).checks;
  const { result, evidence } = await runCheck(check, { certify: true });
  const word = evidence?.answers[0].evidence.word?.map(({ name, values }) => [name, values[0]]);
  return { ...result, word };
}

/** A word must be the oracle's too, and a short word of the oracle's must be found. */
async function expectEmptiness(text, subject, accepts, isDecidable) {
  const { verdict, word, reason } = await decide(text, `nonempty ${subject}`);
  if (word !== undefined) expect(accepts(word), spell(word)).toBe(true);
  if (verdict !== "holds") expect(SHORT.find(accepts)).toBeUndefined();
  if (isDecidable) expect(reason ?? "").not.toMatch(/undecidable/);
  if (verdict === "unknown") expect(reason).toMatch(/undecidable/);
  return verdict;
}

const holdsOn = (formula) => (word) => word.length > 0 && formula.at(word, 0);
const verdictOf = (truth) => (truth ? "holds" : "fails");

test("a formula and its automaton accept the words of the definition", async () => {
  await fc.assert(
    fc.asyncProperty(formulas(), words(5), fc.boolean(), async (formula, word, isNegated) => {
      const text = `ltl f = ${isNegated ? "!" : ""}(${formula.text})\nword w = ${spell(word)}`;
      for (const subject of ["f", "automaton(f)"])
        expect((await decide(text, `${subject} accepts w`)).verdict).toBe(
          verdictOf(holdsOn(formula)(word) !== isNegated),
        );
    }),
    runs(0.3),
  );
});

test("binders have their usual meaning anywhere", async () => {
  const binders = fc.constantFrom("exists", "forall", "freeze");
  await fc.assert(
    fc.asyncProperty(
      binders,
      fc.boolean(),
      formulas({ parameter: true }),
      words(3),
      async (binder, isEverywhere, body, word) => {
        const formula = binding(binder, isEverywhere, body);
        const { verdict } = await decide(
          `ltl f = ${formula.text}\nword w = ${spell(word)}`,
          "f accepts w",
        );
        expect(verdict).toBe(verdictOf(holdsOn(formula)(word)));
      },
    ),
    runs(0.4),
  );
});

test("counts that are compared with constants are decided", async () => {
  const verdicts = new Set();
  await fc.assert(
    fc.asyncProperty(formulas({ unary: true }), async (formula) => {
      verdicts.add(await expectEmptiness(`ltl f = ${formula.text}`, "f", holdsOn(formula), true));
    }),
    runs(0.3),
  );
  expect([...verdicts].sort()).toEqual(["fails", "holds"]);
});

test("among short words, satisfiability is exactly the oracle's", async () => {
  await fc.assert(
    fc.asyncProperty(formulas({ parameter: true, nested: false }), async (body) => {
      const formula = binding("exists", false, body);
      const text = `ltl f = ${formula.text}\nltl short = count(true) <= 3 & G(data < 3)`;
      expect((await decide(text, "satisfiable f & short")).verdict).toBe(
        verdictOf(SHORT.some(holdsOn(formula))),
      );
    }),
    runs(0.2),
  );
});

test("union and intersection accept the words that the runs of their parts do", async () => {
  await fc.assert(
    fc.asyncProperty(
      automata(),
      automata({ memory: true }),
      words(3),
      async (left, right, word) => {
        const text = `automaton A ${left.text}\nautomaton B ${right.text}\nword w = ${spell(word)}`;
        const truths = [left.accepts(word), right.accepts(word)];
        expect((await decide(text, "union(A, B) accepts w")).verdict).toBe(
          verdictOf(truths.includes(true)),
        );
        expect((await decide(text, "intersection(B, A) accepts w")).verdict).toBe(
          verdictOf(!truths.includes(false)),
        );
      },
    ),
    runs(0.2),
  );
});

test.each([
  ["without memory", {}, false],
  ["with memory and totals", { memory: true, perValue: false }, true],
  ["with memory and counts", { memory: true }, false],
])("emptiness of automata %s agrees with their runs", async (_, options, isDecidable) => {
  await fc.assert(
    fc.asyncProperty(automata(options), async ({ text, accepts }) => {
      await expectEmptiness(`automaton A ${text}`, "A", accepts, isDecidable);
    }),
    runs(0.15),
  );
});

test("the complement of an automaton has the other words", async () => {
  await fc.assert(
    fc.asyncProperty(automata(), async ({ text, accepts }) => {
      const rest = `automaton A ${text}\nltl two = X true`;
      await expectEmptiness(rest, "!A & two", (word) => word.length > 1 && !accepts(word), false);
    }),
    runs(0.08),
  );
});
