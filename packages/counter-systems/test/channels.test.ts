import { Meter } from "@myriad/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  claimsAbout,
  finiteAutomata,
  isRefuted,
  reachable,
  systems,
} from "../../../tooling/oracles/channels/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { searchDescent } from "../src/channels/descent.js";
import { decide } from "../src/channels/index.js";
import { Semantics } from "../src/channels/model/index.js";

const lossy = systems(fc.constant(true));
const mixed = systems(fc.boolean());
const small = systems(fc.boolean(), { most: 1 });
const subject = (claim) => claim.system ?? claim.smaller;

/** The longest that a channel gets in a witness. */
function peak(claim, { run }) {
  const { moves } = new Semantics(subject(claim), {}, new Meter()).replay(run);
  return Math.max(0, ...moves.flatMap(({ to }) => to.contents.map((word) => word.length)));
}

/** Runs a law that returns the verdict, and makes sure that the sample had both. */
function withBothVerdicts(arbitrary, law) {
  const verdicts = new Set();
  fc.assert(fc.property(arbitrary, (input) => void verdicts.add(law(input))));
  expect([...verdicts]).toEqual(expect.arrayContaining(["holds", "fails"]));
}

/** Brute force needs a cap, so it confirms a witness at that witness's size, if that is small. */
function agreesUpToACap(claim, options) {
  const { verdict, evidence } = decide(claim, options);
  if (verdict === "holds") expect(isRefuted(claim, { ...claim.within, buffers: 2 })).toBe(false);
  const growsForEver =
    claim.kind === "terminating" && subject(claim).channels.some((c) => !c.lossy);
  if (verdict === "fails" && !growsForEver && peak(claim, evidence) <= 3)
    expect(isRefuted(claim, { ...claim.within, buffers: peak(claim, evidence) })).toBe(true);
  return verdict;
}

describe("within buffers", () => {
  test("verdicts are those of brute force", () =>
    withBothVerdicts(fc.tuple(claimsAbout(mixed), fc.nat(2)), ([claim, buffers]) => {
      const { verdict } = decide({ ...claim, within: { buffers } });
      expect(verdict).toBe(isRefuted(claim, { buffers }) ? "fails" : "holds");
      return verdict;
    }));

  test("inclusion in a system is decided too", () =>
    withBothVerdicts(fc.tuple(fc.oneof(small, finiteAutomata), small), ([smaller, larger]) => {
      const claim = { kind: "included", smaller, larger, within: { buffers: 1 } };
      const { verdict } = decide(claim);
      expect(verdict).toBe(isRefuted(claim, claim.within) ? "fails" : "holds");
      return verdict;
    }));

  test("configurations are counted exactly, losses included", () =>
    fc.assert(
      fc.property(mixed, fc.nat(2), (system, buffers) => {
        const { evidence } = decide({ kind: "configurations", system, within: { buffers } });
        expect(evidence.states).toHaveLength(reachable(system, { buffers }).length);
      }),
    ));
});

describe("unbounded lossy channels", () => {
  test.each([
    ["with the forward search", {}],
    ["by saturation alone", { patience: 0 }],
  ])("are decided %s", (_, options) =>
    withBothVerdicts(claimsAbout(lossy), (claim) => {
      const verdict = agreesUpToACap(claim, options);
      expect(verdict).not.toBe("unknown");
      return verdict;
    }),
  );

  test("are decided within phases", () =>
    withBothVerdicts(fc.tuple(claimsAbout(lossy), fc.nat(3)), ([claim, more]) => {
      const verdict = agreesUpToACap({ ...claim, within: { phases: 1 + more } }, { patience: 0 });
      expect(verdict).not.toBe("unknown");
      return verdict;
    }));
});

test("a descent is found only for systems that terminate", () =>
  withBothVerdicts(lossy, (system) => {
    const claim = { kind: "terminating", system };
    const search = searchDescent(claim, new Meter());
    let state = search.next();
    while (!state.done) state = search.next();
    if (state.value === undefined) return "fails";
    expect(isRefuted(claim, { buffers: 2 })).toBe(false);
    return "holds";
  }));

describe("unbounded reliable channels", () => {
  test.each([0, 5000])("get no wrong verdict with patience %d", (patience) =>
    withBothVerdicts(claimsAbout(mixed), (claim) => agreesUpToACap(claim, { patience })),
  );

  test("a loop that is said to repeat does repeat", () => {
    let loops = 0;
    fc.assert(
      fc.property(systems(fc.constant(false)), (system) => {
        const { verdict, evidence } = decide({ kind: "terminating", system }, { patience: 5000 });
        if (verdict !== "fails") return;
        loops++;
        const { run, loop } = evidence;
        const steps = [...run.steps, ...Array(30).fill(run.steps.slice(loop)).flat()];
        expect(new Semantics(system, {}, new Meter()).replay({ ...run, steps })).toBeDefined();
      }),
    );
    expect(loops).toBeGreaterThan(0);
  });
});

test("a spent budget gives unknown, and a senseless bound an error", () => {
  const [claim] = fc.sample(claimsAbout(lossy), 1);
  const budget = { signal: AbortSignal.abort() };
  expect(decide(claim, { budget })).toMatchObject({ verdict: "unknown", exhausted: "cancelled" });
  expect(() => decide({ ...claim, within: { buffers: -1 } })).toThrow("buffers");
});

test("a step with many sends tries only the losses that leave room", () => {
  const sends = Array.from({ length: 40 }, () => ({ channel: 0, name: "m", values: [] }));
  const system = {
    processes: [{ name: "p", locations: ["a", "b"], initial: [0], final: [1] }],
    channels: [{ name: "c", lossy: true }],
    variables: [],
    transitions: [{ process: 0, from: 0, to: 1, sends }],
  };
  const claim = { kind: "configurations", system, within: { buffers: 2 } };
  expect(decide(claim, { budget: workLimit(1e5) }).evidence.states).toHaveLength(4);
});
