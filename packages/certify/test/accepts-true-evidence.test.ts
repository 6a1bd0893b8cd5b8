import { decide } from "@myriad/register-automata";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import * as oracle from "../../../tooling/oracles/registers/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { race } from "../../register-automata/src/symbolic/race.js";
import { rivalFirst } from "../../register-automata/test/support.js";
import { certifyRegisterClaim } from "../src/index.js";

vi.mock("../../register-automata/src/symbolic/race.js", { spy: true });

function expectCertified(claims, options = () => ({})) {
  let certified = 0;
  fc.assert(
    fc.property(claims, fc.boolean(), (claim, backward) => {
      if (backward) race.mockImplementation(rivalFirst);
      const outcome = JSON.parse(JSON.stringify(decide(claim, options())));
      race.mockReset();
      if (outcome.evidence === undefined) return;
      expect(certifyRegisterClaim(claim, outcome)).toEqual({ accepted: true });
      certified++;
    }),
  );
  expect(certified).toBeGreaterThan(0);
}

describe.each(Object.entries(oracle.FLAVOURS))("with %s", (_, { features }) => {
  test.each(Object.entries(oracle.decidableClaims(features)))("%s", (_, claims) => {
    expectCertified(claims);
  });

  test("coverage", () => {
    expectCertified(
      oracle.automata(features).map((automaton) => ({ kind: "coverage", automaton })),
    );
  });

  test("inclusion in any automaton", () => {
    const claims = oracle
      .similarPairs(features)
      .map(([smaller, larger]) => ({ kind: "included", smaller, larger }));
    expectCertified(claims, () => ({ budget: workLimit(20_000) }));
  });
});

test("bisimulations", () => {
  expectCertified(
    oracle.freshRegisterPairs.map(([left, right]) => ({ kind: "equivalent", left, right })),
  );
});
