import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  acceptedRuns,
  BAGS,
  isWithin,
  meets,
  ONE_STACK,
  QUEUES,
  runsOf,
  shapeOf,
  SHAPES,
  STACKS,
  systems,
  targetsIn,
} from "../../../tooling/oracles/concurrency/index.js";
import { and, certified, emptiness, expectThreshold, runsIn, withBothVerdicts } from "./support.js";

const WITH_STACKS = [...STACKS, ...ONE_STACK];
const BOUNDED = [
  ["contexts", WITH_STACKS],
  ["phases", WITH_STACKS],
  ["scope", WITH_STACKS],
  ["buffers", SHAPES],
  ["width", SHAPES],
  ["splitWidth", SHAPES],
];

/** A claim about the accepted runs of a system or about a target, with the runs that refute it. */
function claims(shapes, most, options?) {
  return systems(shapes, most, options).chain((system) =>
    fc.option(targetsIn(system), { freq: 2 }).map((condition) => ({ system, condition })),
  );
}

function claimOf({ system, condition }, within?) {
  return condition
    ? { kind: "never", system, condition, within }
    : emptiness(runsIn(system), shapeOf(system), within);
}

function refutersOf({ system, condition }, mostEvents?) {
  return condition
    ? runsOf(system, mostEvents).filter((run) => meets(condition, run))
    : acceptedRuns(system, mostEvents);
}

describe("systems without loops, against all their runs", () => {
  test.each(BOUNDED)("the least bound on %s is exact", (name, shapes) =>
    withBothVerdicts(claims(shapes, 8), (one) =>
      expectThreshold((within) => claimOf(one, within), name, refutersOf(one), one.system, {
        most: /width/i.test(name) ? 3 : 9,
      }),
    ),
  );

  test.each(Object.entries({ ONE_STACK, STACKS, BAGS, QUEUES }))("no bound: %s", (_, shapes) =>
    withBothVerdicts(claims(shapes, 7), async (one) => {
      const { verdict } = await certified(claimOf(one));
      expect(verdict).toBe(refutersOf(one).length > 0 ? "fails" : "holds");
      return verdict;
    }),
  );

  test("visible states are counted", () =>
    fc.assert(
      fc.asyncProperty(systems(WITH_STACKS, 7), fc.nat(4), async (system, size) => {
        const within = { name: "contexts", size };
        const keys = runsOf(system)
          .filter(({ events }) => isWithin(within, events))
          .map(({ locations, variables, held }) =>
            JSON.stringify([locations, variables, held.map((items) => items.at(-1)?.message)]),
          );
        const { value } = await certified({ kind: "visibleStates", system, within });
        expect(value).toBe(new Set(keys).size);
      }),
    ));

  test("configurations are counted", () =>
    fc.assert(
      fc.asyncProperty(systems(SHAPES, 7), fc.nat(3), async (system, size) => {
        const within = { name: "buffers", size };
        const keys = runsOf(system)
          .filter(({ events }) => isWithin(within, events))
          .map(({ locations, variables, held }) => {
            const words = held.map((items, at) => {
              const word = items.map(({ message }) => message);
              return system.structures[at].kind === "bag" ? word.sort() : word;
            });
            return JSON.stringify([locations, variables, words]);
          });
        const { value } = await certified({ kind: "configurations", system, within });
        expect(value).toBe(new Set(keys).size);
      }),
    ));
});

describe("systems with loops", () => {
  const sizes = fc.integer({ min: 1, max: 3 });
  const looping = (shapes) => claims(shapes, 6, { hasLoops: true });

  test.each(BOUNDED)("no short run within %s is missed", (name, shapes) =>
    withBothVerdicts(fc.tuple(looping(shapes), sizes), async ([one, size]) => {
      const within = { name, size: /width/i.test(name) ? Math.min(size, 2) : size };
      const { verdict } = await certified(claimOf(one, within));
      const isShown = ({ events }) => isWithin(within, events, shapeOf(one.system));
      if (verdict !== "fails")
        expect([verdict, refutersOf(one, 7).some(isShown)]).toEqual(["holds", false]);
      return verdict;
    }),
  );

  test.each(Object.entries({ ONE_STACK, STACKS, BAGS, QUEUES }))("no bound: %s", (name, shapes) =>
    withBothVerdicts(looping(shapes), async (one) => {
      const isDecidable = name === "ONE_STACK" || name === "BAGS";
      const { verdict } = await certified(claimOf(one), isDecidable ? Infinity : 1e6);
      if (isDecidable) expect(verdict).not.toBe("unknown");
      if (verdict !== "fails") expect(refutersOf(one, 7)).toEqual([]);
      return verdict;
    }),
  );

  // `true` in PDL is followed along a run, while `true` in MSO needs terms.
  test.each(BOUNDED.slice(0, 4))("the engine for %s agrees with that for terms", (name, shapes) =>
    withBothVerdicts(
      fc.tuple(systems(shapes, 6, { hasLoops: true }), sizes),
      async ([system, size]) => {
        const answers = [];
        for (const kind of ["pdl", "mso"]) {
          const language = and(runsIn(system), { kind, formula: and() });
          answers.push(await certified(emptiness(language, shapeOf(system), { name, size })));
        }
        expect(answers.map(({ method }) => method === "term-saturation")).toEqual([false, true]);
        expect(answers[1].verdict).toBe(answers[0].verdict);
        return answers[0].verdict;
      },
    ),
  );
});
