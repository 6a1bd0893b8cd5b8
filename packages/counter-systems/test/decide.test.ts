import { Meter } from "@myriad/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/counters/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { decide, whyOpen } from "../src/index.js";
import { Reduction } from "../src/analysis/reduction.js";
import { perform } from "../src/model/index.js";
import { findLoop } from "../src/search/cycles.js";
import { ForwardSearch } from "../src/search/forward.js";
import { STAGES } from "./stages.js";

function expectWitness({ kind, net, condition }, { run, loop, place }) {
  if (run === undefined)
    return expect(net.places[place].most === undefined || net.places[place].fault === "gainy").toBe(
      true,
    );
  const start = net.places.map(({ least }, at) => Number(new Map(run.initial).get(at) ?? least));
  expect(
    start.every((count, at) => count >= net.places[at].least && !(count > net.places[at].most)),
  ).toBe(true);
  const reached = oracle.perform(net, start, run.steps);
  if (kind === "never") return expect(oracle.holds(condition, reached)).toBe(true);
  const rounds = [5, 6].map((times) => oracle.perform(net, reached, [{ do: loop, times }]));
  expect(rounds[1]).toBeDefined();
  if (kind === "bounded") expect(rounds[1]).not.toEqual(rounds[0]);
}

function expectRight(claim, { verdict, evidence }) {
  if (verdict === "fails") return expectWitness(claim, evidence);
  const explored = oracle.explore(claim.net, claim.kind === "bounded" ? 20 : 6);
  if (claim.kind === "never")
    expect(explored.markings.some((marking) => oracle.holds(claim.condition, marking))).toBe(false);
  else if (claim.kind === "terminating") expect(oracle.hasCycle(explored)).toBe(false);
  else expect(explored.isWhole || oracle.explore(claim.net, 80).isWhole).toBe(true);
}

describe.each(Object.entries(oracle.FLAVOURS))("with %s", (_, features) => {
  test.each(Object.entries(oracle.claims(features)))(
    "%s is right, and unknown only where it may be",
    async (_, claims) => {
      let decided = 0;
      await fc.assert(
        fc.asyncProperty(claims, async (claim) => {
          const outcome = await decide(
            claim,
            workLimit(whyOpen(claim) === undefined ? Infinity : 200_000),
          );
          if (outcome.verdict === "unknown") return void expect(whyOpen(claim)).toBeDefined();
          expectRight(claim, outcome);
          decided++;
        }),
      );
      expect(decided).toBeGreaterThan(0);
    },
  );

  test.each(Object.entries(STAGES))("%s alone is never wrong", async (_, [kind, stage]) => {
    await fc.assert(
      fc.asyncProperty(oracle.claims(features)[kind], async (claim) => {
        const outcome = await stage(claim);
        if (outcome !== undefined) expectRight(claim, outcome);
      }),
    );
  });
});

const plainNets = oracle.nets({ open: true });

test("the coverability set is that of the full Karp-Miller tree", async () => {
  await fc.assert(
    fc.asyncProperty(plainNets, async (net) => {
      const { markings, unlimited } = (await decide({ kind: "coverabilitySet", net })).evidence;
      const dense = (counts) =>
        net.places.map((_, at) =>
          unlimited.includes(at) ? "any" : (new Map(counts).get(at) ?? "0"),
        );
      const expected = oracle
        .coverabilitySet(net)
        .map((marking) => `${marking}`.replaceAll("Infinity", "any"));
      expect(markings.map((counts) => `${dense(counts)}`).sort()).toEqual(expected.sort());
    }),
    { numRuns: 300 },
  );
});

test("the graph of limits has a loop exactly if the net does not terminate", async () => {
  const faults = [undefined, "lossy", "gainy"];
  await fc.assert(
    fc.asyncProperty(fc.oneof(plainNets, oracle.nets({ open: true, faults })), async (net) => {
      const meter = new Meter();
      const reduction = new Reduction(net, meter);
      const search = new ForwardSearch(reduction, reduction.moves(), meter);
      Array.from(search.run(() => false));
      const steps = reduction.cases.filter(({ index }) => index < net.rules.length);
      const loop = await findLoop(reduction, search.maximal(), steps, meter);
      expect(loop === null ? "holds" : loop && "fails").toBe(
        (await decide({ kind: "terminating", net })).verdict,
      );
      const plenty = net.places.map(() => 1000);
      const end = oracle.perform(
        net,
        plenty,
        (loop ?? []).map(({ index }) => ({ do: index })),
      );
      expect(end.every((count, at) => count >= 1000 || net.places[at].fault === "gainy")).toBe(
        true,
      );
    }),
    { numRuns: 300 },
  );
});

test("a loop may live on gains, however far from the start it lies", async () => {
  const places = [
    { name: "source", least: 0 },
    { name: "pool", least: 0, most: 0 },
    { name: "fuel", least: 0, most: 0, fault: "gainy" },
  ];
  const rules = [
    { name: "fill", needs: [0, 1], delta: [0, -1, 1, 1] },
    { name: "spin", needs: [1, 100_000, 2, 2], delta: [2, -2] },
  ];
  const claim = { kind: "terminating", net: { places, rules } };
  const outcome = await decide(claim);
  expect(outcome).toMatchObject({ verdict: "fails", method: "coverability-graph" });
  expectRight(claim, outcome);
});

test("where faults mix, an unknown is announced", async () => {
  const features = { tests: true, mixed: true, transfers: true };
  const claims = [["lossy"], ["gainy"], [undefined, "lossy", "gainy"]].flatMap((faults) => [
    ...Object.values(oracle.claims({ ...features, faults })),
    oracle.claims({ transfers: true, faults }).terminating,
  ]);
  let unknown = 0;
  await fc.assert(
    fc.asyncProperty(fc.oneof(...claims), async (claim) => {
      const { verdict, exhausted } = await decide(claim, workLimit(5000));
      if (verdict !== "unknown" || exhausted) return;
      unknown++;
      expect(whyOpen(claim)).toBeDefined();
    }),
    { numRuns: 1000 },
  );
  expect(unknown).toBeGreaterThan(0);
});

test("repeats under guards are multiplied out exactly", () => {
  const single = fc.record({ do: fc.nat(3), times: fc.constantFrom("1", "1", "3") });
  const body = fc.array(single, { minLength: 1, maxLength: 3 });
  const start = fc.array(fc.nat(30), { minLength: 3, maxLength: 3 });
  const results = new Set();
  fc.assert(
    fc.property(
      oracle.nets({ tests: true, mixed: true }),
      body,
      fc.nat(9),
      start,
      (net, inner, times, counts) => {
        const own = inner.map((step) => ({ ...step, do: step.do % net.rules.length }));
        const steps = [{ do: own, times: `${times}` }];
        const marking = counts.map(BigInt);
        const end = perform(net, marking, steps, new Meter()) ? marking.map(Number) : undefined;
        expect(end).toEqual(oracle.perform(net, counts, steps));
        results.add(end === undefined);
      },
    ),
    { numRuns: 2000 },
  );
  expect(results.size).toBe(2);
});
