import { decide } from "@myriad/underapproximation";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  BAGS,
  isWithin,
  meets,
  QUEUES,
  runsOf,
  shapeOf,
  SHAPES,
  STACKS,
  systems,
  targetsIn,
} from "../../../tooling/oracles/concurrency/index.js";
import { certifyConcurrentClaim } from "../src/index.js";

const isAccepted = (claim, answer) => certifyConcurrentClaim(claim, answer).accepted;

function isRefuted({ system, condition, within }) {
  return runsOf(system).some(
    (run) => meets(condition, run) && isWithin(within, run.events, shapeOf(system)),
  );
}

/** A claim, and others that differ in the bound, the target or a missing transition. */
function neighbours(name, shapes) {
  return fc.tuple(systems(shapes, 7), fc.integer({ min: 1, max: 3 })).chain(([system, size]) =>
    fc.tuple(targetsIn(system), targetsIn(system)).map(([condition, other]) => {
      const claim = { kind: "never", system, condition, within: name && { name, size } };
      const sizes = name ? [size - 1, size + 1] : [];
      const fewer = system.transitions.map((one, at) => ({
        ...system,
        transitions: system.transitions.with(at, { ...one, guard: { kind: "or", operands: [] } }),
      }));
      return [
        claim,
        { ...claim, condition: other },
        ...sizes.map((one) => ({ ...claim, within: { name, size: one } })),
        ...fewer.slice(0, 3).map((one) => ({ ...claim, system: one })),
      ];
    }),
  );
}

test.each([
  ["contexts", STACKS],
  ["phases", STACKS],
  ["scope", STACKS],
  ["buffers", SHAPES],
  ["width", QUEUES],
  ["splitWidth", QUEUES],
  [undefined, BAGS],
  [undefined, STACKS],
])("within %s, evidence never proves a false verdict on a similar claim", async (name, shapes) => {
  let rejected = 0;
  await fc.assert(
    fc.asyncProperty(neighbours(name, shapes), async (claims) => {
      const truths = claims.map((claim) => (isRefuted(claim) ? "fails" : "holds"));
      for (const claim of claims) {
        const answer = await decide(claim);
        for (const other of claims.filter((_, at) => truths[at] !== answer.verdict)) {
          expect(isAccepted(other, answer)).toBe(false);
          rejected++;
        }
      }
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) },
  );
  expect(rejected).toBeGreaterThan(0);
});

/** Every copy of some JSON data with one item of one list left out, or one number raised. */
function* damaged(data) {
  if (typeof data === "number") yield data + 1;
  if (typeof data !== "object" || data === null) return;
  for (const [key, value] of Object.entries(data)) {
    if (Array.isArray(data)) yield data.toSpliced(Number(key), 1);
    for (const other of key === "states" ? [] : damaged(value))
      yield Array.isArray(data) ? data.with(Number(key), other) : { ...data, [key]: other };
  }
}

test.each(["contexts", "phases", "scope", "buffers"])(
  "no damage makes a proof within %s pass for a larger bound, where the claim is false",
  async (name) => {
    const claims = fc.sample(neighbours(name, STACKS), { numRuns: 150, seed: 1 });
    const pairs = claims.filter(([claim, , , larger]) => !isRefuted(claim) && isRefuted(larger));
    expect(pairs.length).toBeGreaterThan(1);
    for (const [claim, , , larger] of pairs.slice(0, 2)) {
      const answer = JSON.parse(JSON.stringify(await decide(claim)));
      expect(isAccepted(claim, answer)).toBe(true);
      for (const evidence of damaged(answer.evidence))
        expect(isAccepted(larger, { ...answer, evidence })).toBe(false);
    }
  },
);
