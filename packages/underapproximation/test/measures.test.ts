import fc from "fast-check";
import { expect, test } from "vitest";
import {
  behaviours,
  measureOf,
  ordersOf,
  SHAPES,
  STACKS,
} from "../../../tooling/oracles/concurrency/index.js";
import { decide } from "../src/index.js";
import { costsOfTerm } from "../src/model/index.js";
import { nestedWord } from "./support.js";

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
