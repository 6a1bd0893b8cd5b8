import { not } from "@myriad/core";
import { decideTrees, union } from "@myriad/tree-automata";
import { derive } from "@myriad/tree-automata/compiler";
import { readMona } from "@myriad/tree-automata/formats";
import { decideMona, planMona } from "@myriad/tree-automata/mona";
import fc from "fast-check";
import { expect, test } from "vitest";
import { treePrograms, wordPrograms } from "../../../tooling/oracles/trees/mona.js";
import { treeAutomata } from "../../../tooling/oracles/trees/ranked.js";
import { certifyMonaClaim, certifyTreeClaim } from "../src/index.js";

test("evidence on tree automata is accepted exactly for the claims that it proves", () => {
  fc.assert(
    fc.property(treeAutomata, treeAutomata, (left, right) => {
      const both = union(left, right);
      const claims = [
        { kind: "included", smaller: left, larger: both },
        { kind: "included", smaller: left, larger: { ...both, rules: both.rules.slice(1) } },
        { kind: "included", smaller: left, larger: { ...both, final: both.final.slice(1) } },
        { kind: "equivalent", left, right },
        { kind: "empty", automaton: left },
      ];
      const answers = claims.map((claim) => JSON.parse(JSON.stringify(decideTrees(claim))));
      claims.forEach((claim, at) => {
        expect(certifyTreeClaim(claim, answers[at])).toEqual({ accepted: true });
        for (const other of answers.filter(({ verdict }) => verdict !== answers[at].verdict)) {
          expect(certifyTreeClaim(claim, other).accepted).toBe(false);
        }
      });
    }),
  );
});

function derived(claim) {
  const translated = planMona(claim);
  const machines = derive(translated.plan);
  const answer = decideMona(claim);
  return {
    machines,
    answer,
    accepts: (given, stated = answer) => certifyMonaClaim(translated, given, stated).accepted,
  };
}

test("derivations are accepted, and not with any automaton's verdict changed", () => {
  fc.assert(
    fc.property(
      fc.oneof(wordPrograms, treePrograms),
      fc.nat(),
      fc.nat(),
      ({ text }, step, state) => {
        const { machines, answer, accepts } = derived({ kind: "mona", program: readMona(text) });
        expect(accepts(machines)).toBe(true);
        if (answer.verdict === "fails") {
          expect(accepts(machines, { verdict: "holds", evidence: { kind: "derivation" } })).toBe(
            false,
          );
        }
        const machine = machines[step % machines.length];
        const outputs = machine.outputs.map((output, at) =>
          at === state % machine.outputs.length ? (output === -1 ? -2 : -1) : output,
        );
        expect(accepts(machines.with(step % machines.length, { ...machine, outputs }))).toBe(false);
      },
    ),
    { numRuns: 20 },
  );
});

test("a changed transition or assignment is rejected", () => {
  const program = readMona("var1 x; var2 X; ex1 y: y < x & y + 1 in X;");
  const { machines, accepts } = derived(not({ kind: "mona", program }));
  machines.forEach((machine, step) =>
    machine.transitions.forEach((old, slot) => {
      const transitions = machine.transitions.with(slot, old === -1 ? -2 : -1);
      expect(accepts(machines.with(step, { ...machine, transitions }))).toBe(false);
    }),
  );
  const assigning = (x, X) => ({
    verdict: "fails",
    evidence: {
      kind: "assignment",
      values: [
        { name: "x", value: x },
        { name: "X", value: X },
      ],
    },
  });
  const given = [assigning(2, [3]), assigning(2, [2]), assigning(-1, []), assigning([0], [])];
  expect(given.map((answer) => accepts(machines, answer))).toEqual([true, false, false, false]);
});
