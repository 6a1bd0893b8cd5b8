import { decide } from "@myriad/counter-systems/channels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { claimsAbout, isRefuted, systems } from "../../../tooling/oracles/channels/index.js";
import { certifyChannelClaim } from "../src/index.js";

const bounds = fc.constantFrom({}, { buffers: 1 }, { buffers: 2 });
const claims = fc
  .tuple(claimsAbout(systems(fc.boolean())), bounds)
  .map(([claim, within]) => ({ ...claim, within }));
const patiences = fc.constantFrom(0, 5000);
const accepted = (claim, answer) =>
  certifyChannelClaim(claim, JSON.parse(JSON.stringify(answer))).accepted;

test("every verdict is certified, and its opposite is not", () => {
  const kinds = new Set();
  fc.assert(
    fc.property(claims, patiences, (claim, patience) => {
      const { verdict, evidence } = decide(claim, { patience });
      if (verdict === "unknown") return;
      kinds.add(evidence.kind);
      expect(accepted(claim, { verdict, evidence })).toBe(true);
      expect(accepted(claim, { verdict: verdict === "holds" ? "fails" : "holds", evidence })).toBe(
        false,
      );
    }),
    { numRuns: Math.max(200, fc.readConfigureGlobal().numRuns) },
  );
  expect([...kinds].sort()).toEqual(["basis", "closure", "descent", "lasso", "ranking", "run"]);
});

test("a proof for a system with a transition less never proves a false claim", () => {
  let tried = 0;
  fc.assert(
    fc.property(claims, patiences, (claim, patience) => {
      if (!isRefuted(claim, { buffers: 2, ...claim.within })) return;
      const side = claim.kind === "included" ? "smaller" : "system";
      for (const gone of claim[side].transitions) {
        const transitions = claim[side].transitions.filter((one) => one !== gone);
        const answer = decide({ ...claim, [side]: { ...claim[side], transitions } }, { patience });
        if (answer.verdict !== "holds") continue;
        tried++;
        expect(accepted(claim, answer)).toBe(false);
      }
    }),
  );
  expect(tried).toBeGreaterThan(0);
});

const send = (name) => ({ sends: [{ channel: 0, name, values: [] }] });
const receive = (name) => ({ receives: [{ channel: 0, name }] });

/** One process that takes the given steps in a row. A last step to `back` closes a loop. */
function chain(lossy, actions, back = actions.length) {
  const locations = [...actions, 0].map((_, at) => `q${at}`);
  return {
    processes: [{ name: "p", locations, initial: [0], final: [] }],
    channels: [{ name: "c", lossy }],
    variables: [],
    transitions: actions.map((action, from) => {
      return { process: 0, from, to: from + 1 === actions.length ? back : from + 1, ...action };
    }),
  };
}

function neverEnds(system, within) {
  const condition = { kind: "at", process: 0, location: system.transitions.length };
  return { kind: "never", system, condition, within };
}

const twoForThree = chain(true, [send("a"), send("a"), receive("a"), receive("a"), receive("a")]);
const SAMPLES = {
  basis: neverEnds(twoForThree),
  closure: { kind: "configurations", system: twoForThree, within: { buffers: 2 } },
  ranking: { kind: "terminating", system: twoForThree },
  descent: { kind: "terminating", system: chain(false, [send("a"), receive("a")], 1) },
  run: neverEnds(chain(true, [send("a"), send("b"), receive("b")])),
  lasso: { kind: "terminating", system: chain(false, [send("a"), receive("a")], 0) },
};

test.each([
  ["basis", (e) => e.states.splice(2, 1), "a control state is missing"],
  ["basis", (e) => (e.states[3].excluded = []), "a step leads to excluded contents"],
  ["basis", (e) => (e.states[5].excluded = []), "is not excluded"],
  ["basis", (e) => (e.states[0].excluded = [[[]]]), "an initial state is excluded"],
  ["basis", (e) => (e.states[2].flows = e.states[1].flows), "leaves a channel's flow"],
  ["basis", (e) => (e.states[1].flows = e.states[0].flows), "leaves a channel's flow"],
  ["basis", (e) => (e.states[5].excluded = [[]]), "malformed"],
  ["basis", (e) => (e.views = [[0, "e"]]), "a view does not follow"],
  ["closure", (e) => e.states.pop(), "a reachable state is missing"],
  ["closure", (e) => e.states.push(e.states[0]), "listed twice"],
  ["closure", (e) => e.states.push({ ...e.states[0], contents: [["z()"]] }), "no earlier one"],
  ["ranking", (e) => e.states.reverse(), "no earlier state"],
  ["ranking", (e) => e.states.pop(), "an initial state is not ranked"],
  ["descent", (e) => e.rounds.pop(), "may be taken for ever"],
  ["descent", (e) => e.rounds[0].fill(0), "may be taken for ever"],
  ["descent", (e) => e.rounds[0].reverse(), "raises the rank"],
  ["descent", (e) => e.rounds[0].pop(), "has no rank"],
  ["descent", (e) => e.invariant.states.pop(), "a control state is missing"],
  ["run", (e) => e.run.steps.pop(), "does not replay"],
  ["run", (e) => delete e.run.steps[2].skipped, "does not replay"],
  ["run", (e) => (e.run = { start: [3], steps: [] }), "does not replay"],
  ["lasso", (e) => (e.loop = 1), "does not replay"],
  ["lasso", (e) => (e.loop = 2), "does not replay"],
  ["lasso", (e) => (e.kind = "proof"), "only a ranking"],
])("a tampered %s is rejected: %s", (kind, tamper, reason) => {
  const claim = SAMPLES[kind];
  const answer = JSON.parse(
    JSON.stringify(decide(claim, /basis|descent/.test(kind) ? { patience: 0 } : {})),
  );
  expect([answer.evidence.kind, accepted(claim, answer)]).toEqual([kind, true]);
  tamper(answer.evidence);
  expect(certifyChannelClaim(claim, answer).reason).toContain(reason);
});

test("a witness may not lose what a reliable channel keeps, nor outgrow a bound", () => {
  const answer = decide(SAMPLES.run);
  const reliable = { ...SAMPLES.run.system, channels: [{ name: "c", lossy: false }] };
  expect(accepted(neverEnds(reliable), answer)).toBe(false);
  expect(accepted(neverEnds(SAMPLES.run.system, { buffers: 1 }), answer)).toBe(false);
  const filling = { kind: "terminating", system: chain(false, [send("a")], 0) };
  expect(accepted(filling, decide(filling))).toBe(true);
  expect(accepted({ ...filling, within: { buffers: 9 } }, decide(filling))).toBe(false);
});

test("a loop that leaves a longer queue of the wrong messages does not repeat", () => {
  const system = chain(false, [send("a"), receive("a"), send("b"), send("a")], 1);
  const run = { start: [0], steps: [0, 1, 2, 3].map((transition) => ({ transition })) };
  const answer = { verdict: "fails", evidence: { kind: "lasso", run, loop: 1 } };
  expect(accepted({ kind: "terminating", system }, answer)).toBe(false);
});

test("a made-up phase does not block the sends of a claim without that bound", () => {
  const states = [{ control: { locations: [0], variables: [], phase: null }, contents: [[]] }];
  const evidence = { kind: "closure", views: [], states };
  expect(accepted(SAMPLES.run, { verdict: "holds", evidence })).toBe(false);
});
