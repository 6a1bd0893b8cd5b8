import { Meter } from "@myriad/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isCuba, readCuba, readCubaTarget } from "../src/formats/index.js";
import { courseOf, machineOf } from "../src/model/index.js";
import { StretchSearch } from "../src/stacks/search.js";
import { countVisible } from "../src/stacks/visible.js";
import { certified, withBothVerdicts } from "./support.js";

const read = (pds, init) =>
  readCuba({ name: "m.pds", text: pds }, () => ({ name: "m.init", text: init }));

const [state, symbol] = [fc.nat(1), fc.nat(2)];
const rule = fc.tuple(state, symbol, state, fc.array(symbol, { maxLength: 2 }));
/** What a rule leaves below its top is a later symbol, which keeps stacks low enough to list them. */
const lowRule = rule.filter(([, top, , [first, second]]) =>
  second === undefined ? !(first < top) : first > top && second >= top,
);
const threads = fc.array(fc.array(lowRule, { minLength: 3, maxLength: 7 }), {
  minLength: 2,
  maxLength: 3,
});

function systemOf(all) {
  const line = ([from, top, to, word]) => `${from} ${top} -> ${to} ${word.join(" ") || "-"}`;
  const text = ["2", ...all.flatMap((rules) => ["PDA 0 2", ...rules.map(line)])].join("\n");
  return read(text, `0|${all.map(() => 0)}`);
}

/** The visible states within so many contexts, from whole configurations. Stacks have their tops first. */
function visibleStates(all, contexts) {
  let known = new Set([JSON.stringify([0, all.map(() => [0])])]);
  for (let round = 0; round < contexts; round++) {
    const turns = all.flatMap((rules, thread) => {
      const reached = new Set(known);
      for (const key of reached) {
        const [shared, stacks] = JSON.parse(key);
        const [own, ...rest] = stacks[thread];
        for (const [from, top, to, word] of rules)
          if (from === shared && top === own)
            reached.add(JSON.stringify([to, stacks.with(thread, [...word, ...rest])]));
      }
      return [...reached];
    });
    known = new Set(turns);
  }
  return new Set(
    [...known]
      .map((key) => JSON.parse(key))
      .map(([shared, stacks]) => `${shared}|${stacks.map(([top = "-"]) => top)}`),
  );
}

test("visible states are counted within contexts, and without a bound", () =>
  fc.assert(
    fc.asyncProperty(threads, fc.option(fc.nat(4)), async (all, size) => {
      const within = size === null ? undefined : { name: "contexts", size };
      const { value } = await certified({ kind: "visibleStates", system: systemOf(all), within });
      const meter = new Meter();
      const course = courseOf(machineOf(systemOf(all), meter), within, meter);
      const byLanguages = countVisible(new StretchSearch(course, meter), meter);
      expect([value, byLanguages]).toEqual(Array(2).fill(visibleStates(all, size ?? 25).size));
    }),
  ));

test("a target is reached if it is one of them", () =>
  withBothVerdicts(fc.tuple(threads, fc.nat(3), fc.nat()), async ([all, size, pick]) => {
    const system = systemOf(all);
    const candidates = [...visibleStates(all, 5)].reverse();
    const text = candidates[pick % candidates.length];
    const condition = readCubaTarget({ name: "m.spec", text }, system);
    const { verdict } = await certified({
      kind: "never",
      system,
      condition,
      within: { name: "contexts", size },
    });
    expect(verdict).toBe(visibleStates(all, size).has(text) ? "fails" : "holds");
    return verdict;
  }));

test("a stack that grows without limit has few tops", async () => {
  const system = read("2\nPDA 0 1\n0 0 -> 0 0 1\n0 0 -> 1 -\n1 1 -> 1 -", "0|0");
  expect((await certified({ kind: "visibleStates", system })).value).toBe(3);
});

test("comments, blank lines, tabs and CRLF change nothing", () => {
  const messy =
    "# a model\r\n\r\n2 # states\r\nPDA\t0 1\r\n\r\n 0  0->1 1 0 #call\r\n1 1 -> 0 -\r\n";
  expect(isCuba(messy)).toBe(true);
  expect(read(messy, "\r\n0 | 0\r\n\r\n")).toEqual(
    read("2\nPDA 0 1\n0 0 -> 1 1 0\n1 1 -> 0 -", "0|0"),
  );
});

test.each([
  ["0\nPDA 0 1", "0|0", "at least one shared state"],
  ["2", "0|0", "no line `PDA`"],
  ["2\n0 0 -> 0 0", "0|0", "expected `PDA`"],
  ["2\nPDA 0 1\n0 0 -> 2 0", "0|0", "a shared state from 0 to 1, found `2`"],
  ["2\nPDA 0 1\n0 0 -> 1", "0|0", "a stack symbol, found nothing"],
  ["2\nPDA 0 1\n0 0 -> 1 0 0 0", "0|0", "the end of the line"],
  ["2\nPDA 0 1\nPDA 0 1", "0|0", "each of 2 threads"],
  ["2\nPDA 0 1", "0|0,1", "after 1 thread"],
  ["2\nPDA 0 1", "0|0\n1|0", "only one state"],
  ["2\nPDA 0 1", "", "found nothing"],
])("%j with %j is refused", (pds, init, cause) => {
  expect(() => read(pds, init)).toThrow(cause);
});
