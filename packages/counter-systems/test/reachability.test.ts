import { and, Meter } from "@myriad/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  explore,
  FLAVOURS,
  holds,
  nets,
  perform,
} from "../../../tooling/oracles/counters/index.js";
import * as oracle from "../../../tooling/oracles/counters/reachability.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { decide, decideImplicit } from "../src/index.js";
import { compareSum, replay, satisfies, vectorOf } from "../src/model/index.js";
import { byReachability } from "../src/procedures/liveness.js";
import { SpaceSearch } from "../src/reachability/diagrams/space.js";
import { Simplifier } from "../src/reachability/simplify.js";
import { decomposition, METHODS, within } from "./methods.js";

const runs = (factor) => ({ numRuns: factor * fc.readConfigureGlobal().numRuns });
const startOf = ({ places }) => places.map(({ least }) => least);
const verdictOf = (truth) => (truth ? "holds" : "fails");
const anyProblems = fc.oneof(oracle.problems(), oracle.problems({ conservative: false, size: 4 }));

function expectRight(problem, { steps }) {
  if (steps === undefined) return expect(oracle.reaches(problem, 7)).not.toBe(true);
  // The oracle spells repeats out, which the runs of the decomposition are too long for.
  if (/"times":"\d{3}/.test(JSON.stringify(steps)))
    return expect(
      satisfies(replay(problem.net, { initial: [], steps }, new Meter()), problem.condition),
    ).toBe(true);
  expect(holds(problem.condition, perform(problem.net, startOf(problem.net), steps))).toBe(true);
}

test.each(Object.entries(METHODS))(
  "%s alone: never wrong, and often enough decisive",
  async (name, method) => {
    let [tried, decided] = [0, 0];
    await fc.assert(
      fc.asyncProperty(anyProblems, async (problem) => {
        const found = await method(problem);
        tried++;
        if (found === undefined) return;
        decided++;
        expectRight(problem, found);
      }),
      runs(4),
    );
    expect(decided / tried).toBeGreaterThan(/walks|guided|induction|cases/.test(name) ? 0.1 : 0.7);
  },
);

describe("the decomposition alone", () => {
  test.each([
    ["finitely many", { size: 4, rules: 4, inhibitors: false }],
    ["any number of", { size: 3, rules: 4, inhibitors: false, conservative: false }],
  ])("agrees with enumeration on nets with %s markings", async (_, options) => {
    let [tried, decided] = [0, 0];
    await fc.assert(
      fc.asyncProperty(oracle.problems(options), async (problem) => {
        const found = await decomposition(problem);
        tried++;
        if (found === undefined) return;
        decided++;
        expectRight(problem, found);
      }),
      runs(5),
    );
    expect(decided / tried).toBeGreaterThan(0.97);
  });

  /** Rules as pairs of what they take and give, and a goal with `null` for any number. */
  function problemOf(start, rules, goal) {
    const vector = (counts) => vectorOf(counts.entries());
    const net = {
      places: start.map((least, at) => ({ name: `p${at}`, least, most: least })),
      rules: rules.map(([takes, gives]) => ({
        name: "t",
        needs: vector(takes),
        delta: vector(gives.map((count, at) => count - takes[at])),
      })),
    };
    return {
      net,
      condition: and(
        goal.flatMap((count, at) => (count === null ? [] : compareSum([at, 1], "==", count))),
      ),
    };
  }

  // Two tokens force an order in which a lap adds 2, while the state equation has a lap that adds 1.
  // prettier-ignore
  const laps = [[[2, 0, 0], [1, 1, 1]], [[1, 1, 0], [0, 2, 0]], [[0, 2, 0], [2, 0, 1]], [[0, 0, 2], [0, 0, 0]]];
  // Hopcroft and Pansiot: x + y is at most 2 to the number of rounds, which is hidden as 3v - 2u.
  // prettier-ignore
  const doubling = [
    [[1, 0, 1, 0, 0, 0], [1, 0, 0, 1, 0, 0]], [[1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0]],
    [[0, 1, 0, 1, 0, 0], [0, 1, 2, 0, 0, 0]], [[0, 1, 0, 0, 0, 0], [1, 0, 0, 0, 1, 1]],
    [[0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 3, 2]], [[0, 0, 0, 0, 3, 2], [0, 0, 0, 0, 0, 0]],
  ];

  test.each([
    problemOf([2, 0, 0], laps, [2, 0, 1001]),
    problemOf([1, 0, 1, 0, 0, 0], doubling, [1, 0, 5, 0, 2, 2]),
  ])("refutes what the other methods leave open: %#", async (problem) => {
    for (const name of ["the state equation", "decision diagrams", "induction"])
      expect(await METHODS[name](problem)).toBeUndefined();
    expect(await decomposition(problem, Infinity)).toEqual({
      method: "decomposition",
      proof: null,
    });
  });

  test.each([
    problemOf([2, 0, 0], laps, [0, 2, 1001]),
    problemOf([1, 0, 1, 0, 0, 0], doubling, [1, 0, 4, 0, 2, 2]),
  ])("builds a run from a perfect sequence: %#", async (problem) => {
    const found = await decomposition(problem, Infinity);
    expect(found.steps).toBeDefined();
    expectRight(problem, found);
  });
});

test.each(["a condition", "deadlock"])(
  "each reduction keeps whether %s is reached, and runs are carried back",
  async (mode) => {
    const used = new Set();
    await fc.assert(
      fc.asyncProperty(
        oracle.problems({ size: 6, rules: 7 }),
        async ({ net, condition: query }) => {
          const problem = { net, condition: mode === "deadlock" ? oracle.stuck(net) : query };
          const simplifier = new Simplifier(net, mode === "deadlock" ? mode : query, new Meter());
          for (const { kind, twin } of simplifier.steps)
            used.add(twin === undefined ? kind : "twin");
          expect(oracle.reaches(simplifier.result)).toBe(oracle.reaches(problem));
          const { steps } = await METHODS["plain search"](simplifier.result);
          if (steps) expectRight(problem, { steps: simplifier.lift(steps) });
        },
      ),
      runs(25),
    );
    const always = ["starved", "forget", "twin", "dominated", "fuse"];
    expect(used).toEqual(new Set(mode === "deadlock" ? always : [...always, "constants", "idle"]));
  },
);

const finiteNets = fc.oneof(
  oracle.sparseNets(),
  oracle.sparseNets({ size: 3 }),
  nets(FLAVOURS.everything),
  nets(FLAVOURS["several starts"]),
);

test.each(["deadlockFree", "oneSafe", "quasiLive", "live"])(
  "%s agrees with brute force",
  async (kind) => {
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(finiteNets, async (net) => {
        const facts = oracle.propertiesOf(net);
        if (facts === undefined) return;
        const { verdict } = await decide({ kind, net }, workLimit(100_000));
        const isPlain =
          net.places.every(({ least, most, fault }) => least === most && !fault) &&
          net.rules.every((rule) => !rule.assignments);
        if (isPlain || verdict !== "unknown") expect(verdict).toBe(verdictOf(facts[kind]));
        seen.add(verdict);
      }),
      runs(5),
    );
    expect([...seen]).toEqual(expect.arrayContaining(["holds", "fails"]));
  },
);

test("liveness by diagrams, and by reachability, each agree with brute force", async () => {
  const cycles = oracle.sparseNets({ size: 3, rules: 5, inhibitors: false });
  let live = 0;
  await fc.assert(
    fc.asyncProperty(cycles, async (net) => {
      const expected = oracle.propertiesOf(net).live;
      live += Number(expected);
      expect((await within(Infinity, (meter) => byReachability(net, meter))).verdict).toBe(
        verdictOf(expected),
      );
      const space = await within(Infinity, (meter) => new SpaceSearch(net).run(meter));
      expect((await within(Infinity, (meter) => space.findDeadEnd(meter))) === null).toBe(expected);
    }),
    runs(5),
  );
  expect(live).toBeGreaterThan(2);
});

test("a net with infinitely many markings can be shown live", async () => {
  const places = [{ name: "queue", least: 0, most: 0 }];
  const rules = [
    { name: "put", needs: [], delta: [0, 1] },
    { name: "take", needs: [0, 3], delta: [0, -3] },
  ];
  expect(await decide({ kind: "live", net: { places, rules } })).toMatchObject({
    verdict: "holds",
  });
});

test("soundness agrees with its definition", async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(oracle.workflows(), async (net) => {
      const { verdict } = await decide({ kind: "sound", net });
      expect(verdict).toBe(verdictOf(oracle.isSound(net)));
      seen.add(verdict);
    }),
    runs(2),
  );
  expect(seen.size).toBe(2);
});

test("counts and maxima agree with brute force", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(finiteNets, oracle.sparseNets({ size: 3, conservative: false, inhibitors: false })),
      async (net) => {
        const { markings, isWhole } = explore(net, 15);
        const valueOf = async (claim) => {
          const { evidence, outline } = await decide(
            { ...claim, net },
            workLimit(isWhole ? 1e6 : 20_000),
          );
          return (evidence ?? outline)?.value;
        };
        const count = await valueOf({ kind: "configurations" });
        const most = await valueOf({ kind: "maximum", sum: [0, 1, 2, 2] });
        const seen = Math.max(...markings.map((marking) => marking[0] + 2 * marking[2]));
        if (!isWhole)
          return void expect(Number(count) <= markings.length || Number(most) < seen).toBe(false);
        expect(count).toBe(`${markings.length}`);
        if (net.places.every(({ fault }) => !fault) || most !== undefined)
          expect(most).toBe(`${seen}`);
        const space =
          net.places.length === 5 &&
          (await within(Infinity, (meter) => new SpaceSearch(net).run(meter)));
        if (space) expect(space.count(new Meter())).toBe(BigInt(markings.length));
      },
    ),
    runs(3),
  );
});

const placesWith = (tokens) => tokens.map((n, at) => ({ name: `p${at}`, least: n, most: n }));
const move = (from, to, guard) => ({
  name: `t${from}`,
  needs: [from, 1],
  delta: vectorOf([
    [from, -1],
    [to, 1],
  ]),
  guard,
});

test("a paused question takes the diagram that another one finished", async () => {
  const search = new SpaceSearch({ places: placesWith([3, 0]), rules: [move(0, 1)] });
  const paused = search.run(new Meter());
  paused.next();
  const space = await within(Infinity, (meter) => search.run(meter));
  expect(space.count(new Meter())).toBe(4n);
  expect(paused.next().value).toBe(space);
});

test.each([
  [{ kind: "never", condition: compareSum([1, 1], ">=", 1) }, "fails"],
  [{ kind: "deadlockFree" }, "holds"],
  [{ kind: "configurations" }, "holds"],
])("%j needs no list of a guard's 2^24 alternatives", async (claim, verdict) => {
  const idle = Array(24).fill(0);
  const guard = and(idle.map((_, at) => compareSum([at + 2, 1], "!=", 3)));
  const net = { places: placesWith([1, 0, ...idle]), rules: [move(0, 1, guard), move(1, 0)] };
  expect((await decide({ ...claim, net }, workLimit(200_000))).verdict).toBe(verdict);
});

test("conditions that are asked alongside one another get the answers that they get alone", async () => {
  const files = oracle
    .sparseNets()
    .chain((net) =>
      fc.tuple(fc.constant(net), fc.array(oracle.queries(net), { minLength: 2, maxLength: 4 })),
    );
  await fc.assert(
    fc.asyncProperty(files, async ([net, alongside]) => {
      for (const condition of alongside)
        expect((await decide({ kind: "never", net, condition, alongside })).verdict).toBe(
          verdictOf(!oracle.reaches({ net, condition })),
        );
    }),
    { numRuns: 20 },
  );
});

describe("implicit nets", () => {
  const length = (run) =>
    run.reduce((sum, item) => sum + ("label" in item ? 1n : item.times * length(item.repeat)), 0n);

  test("agree with brute force", async () => {
    const step = fc.record({
      from: fc.nat(2),
      to: fc.nat(2),
      a: fc.integer({ min: -2, max: 2 }),
      b: fc.integer({ min: -1, max: 1 }),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 6 }), fc.nat(3), async (steps, wanted) => {
        const { verdict, evidence } = await decideImplicit({
          counters: [1, 0],
          initial: 0,
          key: (control) => control,
          successors: (control) =>
            steps
              .filter(({ from }) => from === control)
              .map((label) => ({ label, to: label.to, delta: [0, label.a, 1, label.b] })),
          goal: (control) =>
            control === 2 && and([compareSum([0, 1], "==", wanted), compareSum([1, 1], "==", 0)]),
        });
        const after = ([at, a, b], one) =>
          at === one.from && a + one.a >= 0 && b + one.b >= 0
            ? [one.to, a + one.a, b + one.b]
            : undefined;
        const follow = (state, run) =>
          run.reduce(
            (now, item) =>
              "label" in item
                ? after(now, item.label)
                : Array.from({ length: Number(item.times) }).reduce(
                    (inner) => follow(inner, item.repeat),
                    now,
                  ),
            state,
          );
        if (verdict === "fails")
          return void expect(follow([0, 1, 0], evidence)).toEqual([2, wanted, 0]);
        const seen = new Map([["", [0, 1, 0]]]);
        for (const state of seen.values())
          for (const next of steps.map((one) => after(state, one)))
            if (next && next[1] + next[2] < 20) seen.set(`${next}`, next);
        expect([verdict, seen.has(`2,${wanted},0`)]).toEqual(["holds", false]);
      }),
    );
  });

  test("may have endless controls that the counters keep out of reach", async () => {
    const climb = (fuel) => ({
      counters: [fuel, 0],
      initial: 0,
      key: (height) => height,
      successors: (height) => [
        { label: "up", to: height + 1, delta: [0, -1] },
        { label: "rest", to: height, delta: [1, 2] },
      ],
      goal: (height) => height >= 40 && compareSum([1, 1], "==", 10 ** 12),
    });
    expect((await decideImplicit(climb(39))).verdict).toBe("holds");
    expect(length((await decideImplicit(climb(40))).evidence)).toBe(40n + 10n ** 12n / 2n);
  });
});
