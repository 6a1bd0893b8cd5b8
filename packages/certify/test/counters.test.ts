import { negateVerdict } from "@myriad/core";
import { decide } from "@myriad/counter-systems";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/counters/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { STAGES } from "../../counter-systems/test/stages.js";
import { certifyCounterClaim } from "../src/index.js";

const stored = (outcome) => JSON.parse(JSON.stringify(outcome));
const portfolio = (claim) => decide(claim, workLimit(50_000));
const certifies = (claim, outcome) =>
  certifyCounterClaim(claim, outcome, workLimit(200_000)).accepted;

/** The claim about nets that differ in one rule or one place. */
function variations(claim) {
  const { places, rules } = claim.net;
  const ruleChanges = [
    { guard: undefined },
    { assignments: undefined },
    { needs: [], delta: [0, 1], assignments: undefined },
    { needs: [0, 9], delta: [] },
  ];
  const placeChanges = [
    { least: 0, most: 0 },
    { least: 3, most: 3 },
    { most: undefined },
    { fault: "gainy" },
    { fault: "lossy" },
    { fault: undefined },
  ];
  const changed = (items, changes) =>
    items.flatMap((item, at) => changes.map((change) => items.with(at, { ...item, ...change })));
  const nets = [
    ...changed(rules, ruleChanges).map((rules) => ({ places, rules })),
    ...changed(places, placeChanges).map((places) => ({ places, rules })),
  ];
  return nets.map((net) => ({ ...claim, net }));
}

const procedures = [
  ...Object.entries(STAGES),
  ...["never", "bounded", "terminating"].map((kind) => [
    `the portfolio on ${kind}`,
    [kind, portfolio],
  ]),
];

describe.each(procedures)("evidence of %s", (_, [kind, procedure]) => {
  const claims = fc.oneof(
    ...Object.values(oracle.FLAVOURS).map((features) => oracle.claims(features)[kind]),
  );

  test("is accepted, and proves nothing false about a similar net", async () => {
    let rejected = 0;
    await fc.assert(
      fc.asyncProperty(claims, async (claim) => {
        const outcome = await procedure(claim);
        if (outcome?.evidence === undefined) return;
        expect(certifyCounterClaim(claim, stored(outcome))).toEqual({ accepted: true });
        expect(certifies(claim, { ...outcome, verdict: negateVerdict(outcome.verdict) })).toBe(
          false,
        );
        for (const other of variations(claim)) {
          if (!certifies(other, outcome)) rejected++;
          else
            expect((await decide(other, workLimit(3000))).verdict).not.toBe(
              negateVerdict(outcome.verdict),
            );
        }
      }),
    );
    expect(rejected).toBeGreaterThan(0);
  });
});

test("a coverability set is accepted, but not with a marking dropped, repeated or enlarged", async () => {
  await fc.assert(
    fc.asyncProperty(oracle.nets({ open: true }), async (net) => {
      const claim = { kind: "coverabilitySet", net };
      const { verdict, evidence } = stored(await decide(claim));
      const [first, ...others] = evidence.markings;
      const withMarkings = (markings) =>
        certifies(claim, { verdict, evidence: { ...evidence, markings } });
      expect([[first, ...others], others, [first, first, ...others]].map(withMarkings)).toEqual([
        true,
        false,
        false,
      ]);
      const everything = net.places.map((_, place) => [place, "any"]);
      const isEverything = oracle.coverabilitySet(net)[0].every((count) => count === Infinity);
      expect(withMarkings([everything])).toBe(isEverything);
    }),
  );
});

describe("tampered evidence is rejected", () => {
  const places = [
    { name: "free", least: 1, most: 1 },
    { name: "busy", least: 0, most: 0 },
  ];
  const net = { places, rules: [{ name: "enter", needs: [0, 1], delta: [0, -1, 1, 1] }] };
  const never = (bound) => ({
    kind: "never",
    net,
    condition: { kind: "atLeast", sum: [1, 1], bound },
  });
  const basis = (parts) => ({ kind: "basis", invariants: [], basis: [], ...parts });
  const run = (initial, step) => ({ kind: "run", run: { initial, steps: [step] } });

  test.each([
    [never(2), "holds", basis({ basis: [[[1, "2"]]] }), "leads into the basis"],
    [never(1), "holds", basis({ basis: [[[1, "1"]], [[0, "1"]]] }), "an initial marking is above"],
    [never(1), "holds", basis({ invariants: [[[1, "1"]]] }), "can raise"],
    [never(1), "holds", basis({ invariants: [[[0, "-1"]]] }), "malformed"],
    [never(1), "holds", basis({ plausibility: { tracked: [0], untracked: [] } }), "implausible"],
    [
      never(1),
      "holds",
      basis({ plausibility: { tracked: [0, 1], untracked: [], pairs: [[2], [0]] } }),
      "symmetric",
    ],
    [never(1), "holds", { kind: "cover", unlimited: [], markings: [[[0, "1"]]] }, "leads out"],
    [never(2), "fails", run([], { do: 0, times: "2" }), "does not replay"],
    [never(2), "fails", run([[0, "2"]], { do: 0, times: "2" }), "does not replay"],
    [never(2), "fails", run([], { do: 2, times: "2" }), "malformed"],
    [
      { kind: "terminating", net },
      "fails",
      { kind: "pump", run: { initial: [], steps: [] }, loop: [{ do: 0, times: "0" }] },
      "does not replay",
    ],
    [
      { kind: "terminating", net },
      "holds",
      { kind: "states", markings: [[[0, "1"]], [[1, "1"]]] },
      "or back",
    ],
    [{ kind: "terminating", net }, "holds", { kind: "ranking", layers: [] }, "no layer"],
    [{ kind: "bounded", net }, "holds", { kind: "weights", weights: [[0, "1"]] }, "no weight"],
  ])("%#", (claim, verdict, evidence, reason) => {
    expect(certifyCounterClaim(claim, { verdict, evidence })).toEqual({
      accepted: false,
      reason: expect.stringContaining(reason),
    });
  });
});
