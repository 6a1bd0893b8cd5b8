import { InputError } from "@myriad/core";
import { event } from "@myriad/data-words";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/registers/index.js";
import { readDeq, readRalib, writeRalib } from "../src/formats/index.js";
import { decide, defineAutomaton, generateTests } from "../src/index.js";
import { deqText, ralibText } from "./models.js";
import { expectWords } from "./support.js";

const ralib = (transitions, options) =>
  readRalib({ name: "m.xml", text: ralibText(transitions) }, options);
const step = (from, to, symbol, { params, guard = "", ...assign } = {}) =>
  `<transition from="${from}" to="${to}" symbol="${symbol}"${params ? ` params="${params}"` : ""}><guard>${guard}</guard>` +
  `<assignments>${Object.entries(assign)
    .map(([to, value]) => `<assign to="${to}">${value}</assign>`)
    .join("")}</assignments></transition>`;
const accepts = (language, ...word) =>
  decide({ kind: "accepts", language, word }).verdict === "holds";
const among = (values, test) => values.filter(test);
const get = step("in", "out", "get");

function refusal(read) {
  try {
    read();
  } catch (error) {
    return `${error.diagnostic.line}:${error.diagnostic.column} ${error.message}`;
  }
}

describe("reading RALib", () => {
  const outputs = (automaton) =>
    among([0, 1, 2, 7], (value) => accepts(automaton, event("get"), event("got", value)));

  test("an output shows the value after the assignments", () => {
    expect(outputs(ralib(get + step("out", "in", "got", { params: "x", x: "y" })))).toEqual([1]);
  });

  test("a fresh output avoids registers and constants", () => {
    expect(outputs(ralib(get + step("out", "in", "got", { params: "x", x: "__fresh__" })))).toEqual(
      [2],
    );
  });

  test("a parameter hides a register, && binds tighter than ||, and any numeral is a constant", () => {
    const automaton = ralib(
      step("in", "out", "put", {
        params: "x",
        guard: "x == 259 || x &gt; y &amp;&amp; x &lt;= seven",
      }),
    );
    expect(
      among([0, 1, 1.5, 7, 8, 259], (value) => accepts(automaton, event("put", value))),
    ).toEqual([1.5, 7, 259]);
  });

  test("overlapping guards all count, unless the first match is asked for", () => {
    const text =
      get +
      step("out", "in", "got", { params: "x" }) +
      step("out", "in", "got", { params: "seven" });
    expect(outputs(ralib(text))).toEqual([0, 7]);
    expect(outputs(ralib(text, { firstMatch: true }))).toEqual([0]);
    expect(decide({ kind: "deterministic", automaton: ralib(text) }).verdict).toBe("fails");
  });

  test("input completeness asks only for inputs, where they are due", () => {
    const complete = (text) => decide({ kind: "inputComplete", automaton: ralib(text) }).verdict;
    expect([complete(get), complete(get + step("in", "out", "put"))]).toEqual(["fails", "holds"]);
  });

  test("a test ends with the answer to its last input", () => {
    const tests = generateTests(ralib(get + step("in", "out", "put") + step("out", "in", "ok")));
    expect(tests.map(({ word }) => word.map(({ direction }) => direction).join(" "))).toEqual([
      "input output",
      "input output",
    ]);
  });

  test.each([
    [
      step("in", "out", "put", { guard: "x &lt; p &amp;&amp; x[next]p" }),
      "11:73 unsupported relation `[next]`",
    ],
    [
      step("in", "out", "put", { guard: "p == x + 1" }),
      "11:59 unsupported arithmetic `+` in a guard",
    ],
    [
      step("in", "out", "put", { guard: "p == z" }),
      "11:57 unknown parameter, register or constant `z`",
    ],
    [step("in", "otu", "get"), "11:27 unknown location `otu`"],
    [step("in", "out", "ok"), "11:40 unknown input symbol `ok`"],
    [
      step("in", "out", "put", { params: "a,b" }),
      "11:53 `put` has 1 parameter(s), but params lists 2",
    ],
    [step("in", "in", "get"), "11:1 inputs and outputs must alternate, but `in` follows both"],
    ['<transtion from="in"/>', "11:1 unknown element in <transitions>: `transtion`"],
  ])("%s is refused", (text, message) => expect(refusal(() => ralib(text))).toBe(message));
});

describe("writing RALib", () => {
  test("what was read is written with the same words", () => {
    const sources = fc.constantFrom("x", "y", "seven", "__fresh__");
    const assigns = (value) => fc.record({ x: value, y: value }, { requiredKeys: [] });
    const input = fc
      .tuple(
        fc.constantFrom("out", "other"),
        fc.constantFrom("", "p == x", "p != y &amp;&amp; p &lt; 7 || x == y"),
        assigns(fc.constantFrom("p", "x", "y")),
      )
      .map(([to, guard, assign]) => step("in", to, "put", { guard, ...assign }));
    const output = fc
      .tuple(
        fc.constantFrom("out", "other"),
        fc.constantFrom("", "x != y"),
        fc.constantFrom("x", "7"),
        assigns(sources),
      )
      .filter(
        ([, , params, { x, y }]) => y !== "__fresh__" && (x !== "__fresh__" || params === "x"),
      )
      .map(([from, guard, params, assign]) =>
        step(from, "in", "got", { guard, params, ...assign }),
      );
    fc.assert(
      fc.property(
        fc.array(fc.oneof(input, output), { maxLength: 5 }),
        fc.boolean(),
        (steps, firstMatch) => {
          const left = ralib(steps.join(""), { firstMatch });
          const right = readRalib({ name: "written.xml", text: writeRalib(left) });
          const claim = { kind: "equivalent", left, right };
          expect(oracle.findCounterexample(claim, left.events, 2)).toBeUndefined();
          if (firstMatch) expect(decide(claim).verdict).toBe("holds");
        },
      ),
    );
  });

  test("any other automaton is written with the same words, or refused", () => {
    let written = 0;
    const alternating = oracle
      .automata({ literals: true, order: true, locations: 2 })
      .map((automaton) => ({
        ...automaton,
        final: [0, 1],
        transitions: automaton.transitions.slice(0, 3).map((one) => ({ ...one, to: 1 - one.from })),
      }));
    fc.assert(
      fc.property(alternating, (automaton) => {
        let text;
        try {
          text = writeRalib(automaton);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          return;
        }
        expectWords(automaton, readRalib({ name: "written.xml", text }), 3);
        written++;
      }),
      { numRuns: 300 },
    );
    expect(written).toBeGreaterThan(10);
  });

  test("an output that overwrites what it shows goes through a spare register", () => {
    const automaton = defineAutomaton({
      events: { get: [], got: ["v"] },
      registers: { x: 1, y: 2 },
      initial: "in",
      transitions: [
        { from: "in", to: "out", on: "get" },
        { from: "out", to: "in", on: "got", guard: "v == x", assign: { x: "y" } },
      ],
    });
    expectWords(automaton, readRalib({ name: "written.xml", text: writeRalib(automaton) }), 4);
  });
});

describe("reading DEQ", () => {
  const deq = (states, transitions) =>
    readDeq({ name: "m.xml", text: deqText(states, transitions) });

  test("Stored is Read, and entering a state erases its other registers", () => {
    const automaton = deq({ a: [], b: [1], c: [] }, [
      ["a", "t", "LFresh", 1, "b"],
      ["b", "t", "Stored", 1, "c"],
      ["c", "t", "LFresh", 1, "b"],
    ]);
    const reads = (...values) => accepts(automaton, ...values.map((value) => event("t", value)));
    expect([reads(1, 1, 1), reads(1, 2)]).toEqual([true, false]);
  });

  test.each([
    [["a", "t", "Read", 1, "a"], "register 1 is not available in state `a`"],
    [["a", "t", "LFresh", 2, "b"], "register 1 is not available in state `a`"],
    [["a", "t", "Fresh", 1, "b"], "unknown operation `Fresh`"],
    [["a", "t", "LFresh", "one", "b"], "a register must be a number, not `one`"],
    [["a", "t", "LFresh", 1, "c"], "unknown state `c`"],
  ])("%s is refused", (row, message) => {
    expect(refusal(() => deq({ a: [], b: [1] }, [row]))).toMatch(
      new RegExp(`^1\\d:\\d+ ${message}$`),
    );
  });
});
