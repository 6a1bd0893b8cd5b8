import fc from "fast-check";
import { expect, test } from "vitest";
import {
  pushdownAutomata,
  pushdownLines,
  stackConditions,
  StackMachine,
} from "../../../tooling/oracles/temporal/index.js";
import { decide } from "../src/index.js";
import { isPlainPushdown } from "../src/model/index.js";
import { toPushdown } from "../src/pushdown/index.js";
import { and, expectCertified, not, runs } from "./support.js";

const HEIGHT = 2;
const events = fc.constantFrom(
  { name: "b", values: [] },
  ...[0, 5, 6].map((value) => ({ name: "a", values: [value] })),
);
const atom = { kind: "event", name: "c" };
const atLastNever = { kind: "F", operand: { kind: "G", operand: not(atom) } };

/** What the oracle finds must be found. If it saw all configurations, nothing else may be. */
function judge(claim, search, found = "fails", height = HEIGHT) {
  const outcome = decide(claim, { searchWork: 20_000 });
  if (outcome.verdict === "unknown") return "unknown";
  expectCertified(claim, outcome);
  const machine = new StackMachine(claim, height);
  const isFound = search(machine);
  if (isFound || !machine.isCut) expect(outcome.verdict === found).toBe(isFound);
  return outcome.verdict;
}

test.each([
  [["fresh"], true, true],
  [["any", "event"], false, true],
  [["fresh", "event"], false, true],
  [["event"], true, false],
])(
  "with values from %j and valuations %s, summaries agree with a real stack",
  (sources, valuations, isDecided) => {
    const verdicts = new Set();
    fc.assert(
      fc.property(
        pushdownAutomata(sources),
        stackConditions({ valuations }),
        (automaton, condition) => {
          verdicts.add(
            judge({ kind: "never", automaton, condition }, (machine) => machine.reaches(condition)),
          );
          verdicts.add(
            judge(
              { kind: "runs", automaton, formula: atLastNever, conditions: { c: condition } },
              (machine) => machine.recurs(condition),
            ),
          );
        },
      ),
      runs(25),
    );
    expect([...verdicts]).toEqual(expect.arrayContaining(["holds", "fails"]));
    if (isDecided) expect(verdicts).not.toContain("unknown");
  },
);

test("membership and termination agree with a real stack", () => {
  fc.assert(
    fc.property(
      pushdownAutomata(["fresh", "event"]),
      fc.array(events, { maxLength: 3 }),
      (automaton, word) => {
        expect(
          judge(
            { kind: "reads", automaton, word },
            (machine) => machine.reaches(automaton.accepting),
            "holds",
          ),
        ).not.toBe("unknown");
        expect(
          judge({ kind: "terminating", automaton }, (machine) => machine.recurs(and())),
        ).not.toBe("unknown");
      },
    ),
    runs(25),
  );
});

test("a buried value is met again exactly if it can be", () => {
  const values = fc.array(fc.constantFrom(5, 5, 6, 7, 0), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(pushdownLines(), values, (automaton, given) => {
      const { skeleton, accepting: condition } = automaton;
      const word = skeleton.transitions.flatMap(({ event }, at) =>
        event === null ? [] : [{ name: "ab"[event], values: event === 0 ? [given[at]] : [] }],
      );
      const reaches = (machine) => machine.reaches(condition);
      judge({ kind: "reads", automaton, word }, reaches, "holds", Infinity);
      judge({ kind: "never", automaton, condition }, reaches, "fails", Infinity);
    }),
    runs(100),
  );
});

test("the plain pushdown system reads the same words, apart from their values", () => {
  fc.assert(
    fc.property(
      pushdownAutomata(["fresh"]),
      fc.array(fc.constantFrom("a", "b"), { maxLength: 2 }),
      (automaton, names) => {
        const plain = toPushdown(automaton);
        const reads = (one, values) =>
          decide({
            kind: "reads",
            automaton: one,
            word: names.map((name, at) => ({ name, values: name === "a" ? [values[at]] : [] })),
          }).verdict === "holds";
        const patterns = [
          [0, 0],
          [0, 5],
          [5, 0],
          [5, 5],
          [5, 6],
        ];
        expect(isPlainPushdown(plain)).toBe(true);
        expect(reads(plain, [9, 9])).toBe(patterns.some((values) => reads(automaton, values)));
        expect(decide({ kind: "terminating", automaton: plain }).verdict).toBe(
          decide({ kind: "terminating", automaton }).verdict,
        );
      },
    ),
    runs(30),
  );
});
