import { Meter } from "@myriad/core";
import { decide } from "@myriad/counter-systems";
import { NetEditor } from "@myriad/counter-systems/model";
import fc from "fast-check";
import { expect, test } from "vitest";
import { explore } from "../../../tooling/oracles/counters/index.js";
import * as oracle from "../../../tooling/oracles/counters/reachability.js";
import { Simplifier } from "../../counter-systems/src/reachability/simplify.js";
import { METHODS } from "../../counter-systems/test/methods.js";
import { certifyCounterClaim } from "../src/index.js";

const runs = (factor) => ({ numRuns: factor * fc.readConfigureGlobal().numRuns });
const stored = (value) => JSON.parse(JSON.stringify(value));
const proves = (claim, steps, proof) =>
  certifyCounterClaim(claim, {
    verdict: "holds",
    evidence: stored({ kind: "simplified", steps, proof }),
  });

/** Nets with one more token, or with one rule that needs less, gives more or has no guard. */
function variations({ places, rules }) {
  const richer = places.map(({ name, least }, at) => ({
    rules,
    places: places.with(at, { name, least: least + 1, most: least + 1 }),
  }));
  const changes = [
    { guard: undefined },
    { needs: [0, 1], delta: [0, -1, 1, 1] },
    { needs: [2, 1], delta: [2, -1, 3, 1] },
  ];
  return [
    ...richer,
    ...rules.flatMap((rule, at) =>
      changes.map((change) => ({ places, rules: rules.with(at, { ...rule, ...change }) })),
    ),
  ];
}

test.each(["the state equation", "induction", "decision diagrams", "plain search", "cases"])(
  "a proof by %s is accepted, with and without reductions, and proves nothing false about a similar net",
  async (name) => {
    let rejected = 0;
    await fc.assert(
      fc.asyncProperty(
        oracle.problems(),
        fc.constantFrom("whole", "reduced", "deadlock"),
        async ({ net, condition }, mode) => {
          const claimOn = (other) =>
            mode === "deadlock"
              ? { kind: "deadlockFree", net: other }
              : { kind: "never", net: other, condition };
          const simplifier =
            mode === "whole"
              ? { steps: [], result: new NetEditor(net, condition).result() }
              : new Simplifier(net, mode === "deadlock" ? mode : condition, new Meter());
          const { proof } = (await METHODS[name](simplifier.result)) ?? {};
          if (!proof) return;
          expect(proves(claimOn(net), simplifier.steps, proof)).toEqual({ accepted: true });
          for (const other of variations(net)) {
            if (!proves(claimOn(other), simplifier.steps, proof).accepted) rejected++;
            else
              expect(
                oracle.reaches({
                  net: other,
                  condition: mode === "deadlock" ? oracle.stuck(other) : condition,
                }),
              ).toBe(false);
          }
        },
      ),
      runs(3),
    );
    expect(rejected).toBeGreaterThan(0);
  },
);

test("no reduction is accepted that loses a way to the goal", () => {
  const accepted = new Set();
  fc.assert(
    fc.property(oracle.problems(), fc.boolean(), ({ net, condition }, isDeadlock) => {
      const claim = isDeadlock ? { kind: "deadlockFree", net } : { kind: "never", net, condition };
      const isReached = oracle.reaches({
        net,
        condition: isDeadlock ? oracle.stuck(net) : condition,
      });
      const [places, rules] = [[...net.places.keys()], [...net.rules.keys()]];
      const steps = [
        ...places.flatMap((place) => [
          { kind: "fuse", place },
          { kind: "forget", place },
          { kind: "forget", place, twin: (place + 1) % 5 },
          { kind: "starved", places: [place] },
        ]),
        ...rules.flatMap((rule) => [
          { kind: "idle", rule },
          { kind: "dominated", rule, by: (rule + 1) % rules.length },
        ]),
      ];
      for (const step of steps) {
        const { reason } = proves(claim, [step], { kind: "states", markings: [] });
        if (reason.includes("not allowed")) continue;
        accepted.add(step.kind);
        const editor = new NetEditor(net, isDeadlock ? "deadlock" : condition);
        editor.apply(step);
        if (isReached)
          expect(
            oracle.reaches(
              editor.result(),
              explore(net, 15).markings[0].reduce((a, b) => a + b),
            ),
          ).toBe(true);
      }
    }),
    runs(5),
  );
  expect(accepted.size).toBe(5);
});

test("no kind of lemma gives the empty clause for a goal that is met", async () => {
  const kinds = new Set();
  // The token can be in either place, and the state equation also lets both go.
  const trapped = {
    net: {
      places: [1, 0].map((least, at) => ({ name: `p${at}`, least, most: least })),
      rules: [
        { name: "copy", needs: [0, 1], delta: [1, 1] },
        { name: "swap", needs: [0, 1, 1, 1], delta: [0, -1] },
        { name: "merge", needs: [1, 2], delta: [1, -1] },
      ],
    },
    condition: { kind: "atLeast", sum: [0, -1, 1, -1], bound: 0 },
  };
  await fc.assert(
    fc.asyncProperty(oracle.problems({ conservative: false }), async ({ net, condition }) => {
      const { proof } = (await METHODS["the state equation"]({ net, condition })) ?? {};
      for (const lemma of proof?.lemmas ?? []) {
        kinds.add(lemma.by);
        // The empty clause by itself would refute every goal.
        const forged = { ...proof, lemmas: [{ ...lemma, clause: [] }] };
        const always = { kind: "atLeast", sum: [0, -1], bound: -100 };
        expect(proves({ kind: "never", net, condition: always }, [], forged).accepted).toBe(false);
      }
    }),
    { ...runs(5), examples: [[trapped]] },
  );
  expect(kinds).toEqual(new Set(["goal", "gate", "resolution", "sum", "floor", "trap", "siphon"]));
});

test.each(["quasiLive", "live", "sound", "maximum"])(
  "evidence about %s is accepted, and only for the truth",
  async (kind) => {
    let accepted = 0;
    await fc.assert(
      fc.asyncProperty(
        kind === "sound" ? oracle.workflows() : oracle.sparseNets({ size: 4 }),
        async (net) => {
          const claim = { kind, net, sum: [0, 1, 1, 1] };
          const answer = stored(await decide(claim));
          if (answer.evidence === undefined) return;
          accepted++;
          expect(certifyCounterClaim(claim, answer)).toEqual({ accepted: true });
          for (const other of variations(net).filter(
            (one) => certifyCounterClaim({ ...claim, net: one }, answer).accepted,
          )) {
            const facts = kind === "sound" || oracle.propertiesOf(other);
            if (kind === "maximum")
              expect(`${Math.max(...facts.markings.map(([a, b]) => a + b))}`).toBe(
                answer.evidence.value,
              );
            else
              expect(kind === "sound" ? oracle.isSound(other) : facts[kind]).toBe(
                answer.verdict === "holds",
              );
          }
        },
      ),
    );
    expect(accepted).toBeGreaterThan(10);
  },
);
