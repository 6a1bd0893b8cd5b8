import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  BAGS,
  behaviours,
  measureOf,
  ordersOf,
  QUEUES,
  SHAPES,
  STACKS,
} from "../../../tooling/oracles/concurrency/index.js";
import { decide } from "../src/index.js";
import { costsOfTerm } from "../src/model/index.js";
import { singletonSystem } from "../src/model/claims.js";
import { blocksInPhases, splitWidthWithin } from "../src/width/disciplines.js";
import { and, certified, emptiness, nestedWord, runsIn } from "./support.js";

const given = (shapes, most) =>
  fc
    .constantFrom(...shapes)
    .chain((architecture) =>
      behaviours(architecture, most).map((events) => ({ events, architecture })),
    );

const measured = (name, behaviour) => decide({ kind: "measure", name, ...behaviour });

test.each(["width", "splitWidth"])("the %s of a graph, and a term that attains it", (name) =>
  fc.assert(
    fc.asyncProperty(given(SHAPES, 10), async ({ events, architecture }) => {
      const { value, optimum } = await measured(name, { events, architecture });
      expect(value).toBe(measureOf(name, events, architecture));
      expect(Math.max(0, ...costsOfTerm(events, architecture, optimum.term, name))).toBe(value);
    }),
  ),
);

test.each([
  ["contexts", STACKS],
  ["phases", STACKS],
  ["scope", STACKS],
  ["buffers", SHAPES],
])("the %s of a graph are those of its best order", (name, shapes) =>
  fc.assert(
    fc.asyncProperty(given(shapes, 8), async ({ events, architecture }) => {
      const { value, optimum } = await measured(name, { events, architecture });
      const all = ordersOf(events, architecture).map((order) => measureOf(name, order));
      expect([value, measureOf(name, optimum.events)]).toEqual(Array(2).fill(Math.min(...all)));
    }),
  ),
);

test.each([
  ["width", 12],
  ["splitWidth", 22],
  ["contexts", 12],
  ["phases", 7],
  ["scope", 14],
])("the engine for terms finds a lone behaviour exactly from its %s on", (name, length) =>
  fc.assert(
    fc.asyncProperty(given(/width/i.test(name) ? SHAPES : STACKS, length), async (one) => {
      const { value } = await measured(name, one);
      const system = singletonSystem(one.events, one.architecture);
      const language = and(runsIn(system), { kind: "mso", formula: and() });
      for (const size of [value - 1, value].filter(
        (size) => size >= 0 && size <= (name === "phases" ? 3 : 5),
      )) {
        const { verdict } = await certified(emptiness(language, one.architecture, { name, size }));
        expect(verdict).toBe(size < value ? "holds" : "fails");
      }
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) },
  ),
);

describe("the terms that are searched for a bound suffice for long runs", () => {
  /** Runs of one stack's pushes or pops, which make few contexts. */
  const bursts = fc
    .array(fc.tuple(fc.constantFrom(..."AABBCaabbc"), fc.integer({ min: 1, max: 3 })), {
      maxLength: 14,
      size: "max",
    })
    .map((all) => {
      let text = "";
      const height = (letter) =>
        text.split(letter.toUpperCase()).length - text.split(letter).length;
      for (const [letter, times] of all)
        text += letter.repeat(letter < "a" ? times : Math.min(times, height(letter)));
      return nestedWord(text + [..."abc"].map((letter) => letter.repeat(height(letter))).join(""));
    });

  /** A pop is the child of its push, and any other event that of the one before it. */
  function mostBlocks(events) {
    const counts = events.map((_, root) => {
      const inside = [];
      events.forEach(({ writes, partner }, at) =>
        inside.push(at === root || inside[writes ? at - 1 : partner]),
      );
      return inside.filter((one, at) => one && !inside[at - 1]).length;
    });
    return Math.max(0, ...counts);
  }

  test("phases bound the blocks of a subtree", () =>
    fc.assert(
      fc.property(bursts, ({ events }) => {
        expect(mostBlocks(events)).toBeLessThanOrEqual(blocksInPhases(measureOf("phases", events)));
      }),
    ));

  test.each(["contexts", "scope"])("split-width follows from the %s", (name) =>
    fc.assert(
      fc.asyncProperty(bursts, async (one) => {
        const { value } = await measured("splitWidth", one);
        expect(value).toBeLessThanOrEqual(splitWidthWithin(name, measureOf(name, one.events)));
      }),
    ),
  );
});

// Pieces of three blocks, which `isWorthKeeping` judges, are needed only in tangles of this size.
test("the split-width of tangled graphs", async () => {
  const { seed, numRuns } = fc.readConfigureGlobal();
  const tangles = fc.sample(fc.noBias(given([...BAGS, ...QUEUES, STACKS[1]], 22)), {
    seed,
    numRuns: 20 * numRuns,
  });
  const measures = [];
  for (const one of tangles) measures.push({ ...one, ...(await measured("splitWidth", one)) });
  const isWide = ({ value, architecture }) => value >= (architecture.serial ? 4 : 3);
  const wide = measures.filter(isWide).slice(0, numRuns / 2);
  expect(wide.length).toBeGreaterThan(9);
  for (const { events, architecture, value } of wide)
    expect(value).toBe(measureOf("splitWidth", events, architecture));
});

test("linearisations are counted", () =>
  fc.assert(
    fc.asyncProperty(given(SHAPES, 9), async (one) => {
      const { value } = await measured("linearisations", one);
      expect(value).toBe(ordersOf(one.events, one.architecture).length);
    }),
  ));

test("a count beyond 2^53 is exact", async () => {
  const events = Array.from({ length: 80 }, (_, at) => ({ process: at % 2 }));
  const architecture = { processes: ["p", "q"], structures: [], serial: false };
  const { value } = await measured("linearisations", { events, architecture });
  expect(value).toBe("107507208733336176461620");
});

test.each([
  ["Aa", 1, 1, 1, 1],
  ["AAaa", 1, 1, 1, 2],
  ["AAAAaaAAaaaa", 1, 1, 1, 3],
  ["ABab", 4, 2, 3, 2],
  ["AaBbAaBb", 4, 4, 1, 1],
  ["AABBaabb", 4, 2, 3, 3],
  ["ABABabab", 8, 4, 7, 3],
  ["ABCabc", 6, 3, 4, 3],
])("%s has %i contexts, %i phases, scope %i and width %i", async (text, ...expected) => {
  const values = [];
  for (const name of ["contexts", "phases", "scope", "width"])
    values.push((await measured(name, nestedWord(text))).value);
  expect(values).toEqual(expected);
});

test.each(["width", "splitWidth"])("the %s of a long ladder takes little work", async (name) => {
  const ladder = nestedWord("A".repeat(300) + "a".repeat(300));
  const { value } = await certified({ kind: "measure", name, ...ladder }, 1e6);
  expect(value).toBe(2);
});
