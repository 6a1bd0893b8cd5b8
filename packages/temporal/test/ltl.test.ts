import { Meter } from "@myriad/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  formulas,
  plainAtoms,
  recurs,
  satisfies,
  shortWords,
} from "../../../tooling/oracles/temporal/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { isPltl, readPltl, writeHoa } from "../src/formats/index.js";
import { decide } from "../src/index.js";
import { decideBySat } from "../src/ltl/satisfiability.js";
import { propositionalForm } from "../src/model/index.js";
import { and, formulaOf, judge, runs } from "./support.js";

const small = formulas(3, plainAtoms(["a", "b"]));
const alphabets = fc.constantFrom(
  { props: ["a", "b"] },
  { events: ["a", "b", "c"].map((name) => ({ name, parameters: [] })) },
);
const pltl = (text) => readPltl({ name: "f.pltl", text });

test("each engine agrees with the others and with all short words", () => {
  const verdicts = new Set();
  fc.assert(
    fc.property(
      fc.tuple(small, small, small),
      alphabets,
      fc.constantFrom("finite", "infinite"),
      (parts, alphabet, words) => {
        const claim = { kind: "empty", language: formulaOf(and(...parts)), alphabet, words };
        const by = (engine) => decideBySat(claim, propositionalForm(claim), new Meter(), [engine]);
        const verdict = judge(claim, by("frames"), 3);
        verdicts.add(verdict);
        expect([verdict, "unknown"]).toContain(judge(claim, by("tableau"), 0));
        if (verdict === "fails") expect(judge(claim, by("unrolling"))).toBe("fails");
      },
    ),
    runs(150),
  );
  expect(verdicts).toEqual(new Set(["holds", "fails"]));
});

test("many eventualities need no tableau", () => {
  const ring = Array.from(
    { length: 30 },
    (_, at) => `F G (p${at} <-> ${at === 29 ? "!p0" : `p${at + 1}`})`,
  );
  const fair = Array.from({ length: 30 }, (_, at) => `G F (p${at} & !p${at + 1})`);
  const verdicts = [ring, fair, [...fair, "F G (p7 -> p8)"]].map((parts) => {
    const { formula, props } = pltl(parts.join(" & "));
    return decide(
      { kind: "empty", language: formulaOf(formula), alphabet: { props }, words: "infinite" },
      { budget: workLimit(2e6) },
    ).verdict;
  });
  expect(verdicts).toEqual(["holds", "fails", "holds"]);
});

function hoaAccepts(text, { prefix, loop }) {
  const names = [...text.match(/^AP: .*/m)[0].matchAll(/"(\w+)"/g)].map((match) => match[1]);
  const conditions = Number(text.match(/^Acceptance: (\d+)/m)[1]);
  const states = text.split(/^State: \d+$/m).slice(1);
  const events = [...prefix, ...loop];
  const successors = ({ state, at, awaited }) =>
    [...states[state].matchAll(/\[(.*)\] (\d+)(?: \{(.*)\})?/g)].flatMap(
      ([, label, to, marks = ""]) => {
        const isTrue = (literal) =>
          literal === "t" ||
          events[at].name.includes(names[literal.replace("!", "")]) !== literal.startsWith("!");
        const next =
          awaited === conditions ? 0 : awaited + Number(marks.split(" ").includes(`${awaited}`));
        return label.split("&").every(isTrue)
          ? [
              {
                state: Number(to),
                at: at + 1 < events.length ? at + 1 : prefix.length,
                awaited: next,
              },
            ]
          : [];
      },
    );
  return recurs(
    [{ state: 0, at: 0, awaited: 0 }],
    successors,
    ({ awaited }) => awaited === conditions,
  );
}

test("the HOA automaton has the formula's words", () => {
  fc.assert(
    fc.property(small, (formula) => {
      const text = writeHoa(formula);
      for (const word of shortWords({ language: formula, alphabet: { props: ["a", "b"] } }, 2))
        expect(hoaAccepts(text, word)).toBe(satisfies(formula, word));
    }),
    runs(40),
  );
});

test.each([
  ["Z False & !Y True", true],
  ["X Z False", false],
  ["~a & X(a T ~b) & b & X ~a", false],
  ["wX False && (a => False) && (b <=> True)", true],
  [`${"(".repeat(3000)}a${" & b)".repeat(3000)}`, true],
  [`${"X ".repeat(1000)}a`, true],
])("pltl text %# means what it says", (text, satisfiable) => {
  const { formula, props } = pltl(text);
  expect(isPltl(text)).toBe(true);
  const { verdict } = decide({
    kind: "empty",
    language: formulaOf(formula),
    alphabet: { props },
    words: "finite",
  });
  expect(verdict).toBe(satisfiable ? "fails" : "holds");
});

test.each([
  ["a & b | c", "needs parentheses"],
  ["a U b U c", "needs parentheses"],
  ["(a & b", "never closed"],
  ["a & b)", "expected an operator or the end"],
  ["G # a", "expected a formula"],
  ["a &", "found the end"],
  [`${"X ".repeat(1001)}a`, "nests more than"],
])("bad pltl text %# is refused", (text, message) => {
  expect(() => pltl(text)).toThrow(message);
});

test.each(["automaton U { initial 0 }", "events W, a", "ltl R = true", "// (", "check"])(
  "%j is no pltl",
  (text) => {
    expect(isPltl(text)).toBe(false);
  },
);
