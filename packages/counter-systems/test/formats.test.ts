import { InputError } from "@myriad/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/counters/index.js";
import { readLola, readSpec, writeLola, writeSpec } from "../src/formats/index.js";

const source = (text) => ({ name: "f", text });
const reachable = (net) => oracle.explore(net, 4).markings.map(String).sort();

test("a written spec has the same markings and target", () => {
  const features = { open: true, transfers: true, tests: true };
  let written = 0;
  fc.assert(
    fc.property(oracle.nets(features), oracle.conditions(features), (net, condition) => {
      let text;
      try {
        text = writeSpec(net, condition);
      } catch (error) {
        return void expect(error.message).toContain("limits a sum");
      }
      const spec = readSpec(source(text));
      expect(reachable(spec.net)).toEqual(reachable(net));
      for (const marking of oracle.explore(net, 4).markings)
        expect(oracle.holds(spec.target, marking)).toBe(oracle.holds(condition, marking));
      written++;
    }),
  );
  expect(written).toBeGreaterThan(10);
});

test("a written LoLA net has the same markings", () => {
  const unguarded = oracle
    .nets({})
    .map((net) => ({ ...net, rules: net.rules.map((rule) => ({ ...rule, guard: undefined })) }));
  fc.assert(
    fc.property(
      unguarded,
      (net) => void expect(reachable(readLola(source(writeLola(net))))).toEqual(reachable(net)),
    ),
  );
});

const SPEC = `vars a b c # three
rules
  a >= 1 -> a' = a - 2, b' = b + c + 1, c' = 0;
  true -> ;
init a >= 1
  , b in [1, 9007199254740993]
target a >= 1, b >= 2
  c >= 3
invariants a = 1, b = 2`;

test("a spec's defaults: decrements need their tokens, and what init omits is unlimited", () => {
  const { net, target } = readSpec(source(SPEC));
  expect(net.places.map(({ least, most }) => [least, most])).toEqual([
    [1, undefined],
    [1, 9007199254740993n],
    [0, undefined],
  ]);
  expect(
    [
      [1, 0, 0],
      [2, 1, 5],
    ].map((marking) => oracle.fire(net.rules[0], marking)),
  ).toEqual([[], [[0, 7, 0]]]);
  expect(
    [
      [1, 2, 0],
      [0, 0, 3],
      [1, 1, 2],
    ].map((marking) => oracle.holds(target, marking)),
  ).toEqual([true, true, false]);
});

test("LoLA's defaults: a missing weight is 1, a weight of 0 no arc, and repeats add up", () => {
  const net = readLola(
    source(
      "{ note } PLACE SAFE 1: a.b<c>; SAFE: d; MARKING d, d: 2; /* x */ TRANSITION t WEAK FAIR CONSUME a.b<c>: 0, d; PRODUCE ;",
    ),
  );
  expect(net).toEqual({
    places: [
      { name: "a.b<c>", least: 0, most: 0 },
      { name: "d", least: 3, most: 3 },
    ],
    rules: [{ name: "t", needs: [1, 1], delta: [1, -1] }],
  });
});

test.each([
  ["a >= 1 ->", "aa >= 1 ->", "3:3 unknown place `aa`"],
  ["c' = 0", "b' = 0", "3:41 `b` is updated twice in one rule"],
  ["a - 2", "a - b", "3:22 expected a number, found `b`"],
  ["vars a b c", "vars a b a", "1:10 `a` is declared twice"],
  ["[1, 9007199254740993]", "[2, 1]", "6:14 no initial value is left for `b`"],
  ["  , b in", "  b in", "6:3 expected `,` or `target`, found `b`"],
])("a spec with %s changed to %s is refused", (from, to, expected) => {
  const [line, column, message] = /(\d+):(\d+) (.*)/.exec(expected).slice(1);
  expect(() => readSpec(source(SPEC.replace(from, to)))).toThrow(
    expect.objectContaining({
      diagnostic: expect.objectContaining({ line: Number(line), column: Number(column), message }),
    }),
  );
});

test("a spec that is cut short gives a net or a located error", () => {
  for (let length = 0; length < SPEC.length; length++) {
    try {
      expect(readSpec(source(SPEC.slice(0, length))).net.rules).toHaveLength(2);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  }
});
