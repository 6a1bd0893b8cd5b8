import fc from "fast-check";
import { expect, test } from "vitest";
import { dataClaims, reachesWithData } from "../../../tooling/oracles/channels/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { certifyDataChannelClaim } from "../../certify/src/index.js";
import { decide } from "../src/data-channels/index.js";
import { Values } from "../src/data-channels/model/index.js";
import { PhaseSearch } from "../src/data-channels/phases.js";
import { withBothVerdicts } from "./support.js";

/** A witness is replayed by the checker, so only a proof needs the oracle. */
function checked(claim, within, capacity, work = Infinity) {
  const bounded = { ...claim, within };
  const answer = decide(bounded, workLimit(work));
  if (answer.verdict === "unknown") return answer;
  const stored = JSON.parse(JSON.stringify(answer));
  expect(certifyDataChannelClaim(bounded, stored)).toEqual({ accepted: true });
  if (answer.verdict === "holds")
    expect(reachesWithData(claim, within.phases ?? Infinity, capacity)).not.toBe(true);
  return answer;
}

test("every claim within phases is decided, as brute force decides it", () =>
  withBothVerdicts(fc.tuple(dataClaims(), fc.integer({ min: 2, max: 4 })), ([claim, phases]) => {
    const { verdict } = checked(claim, { phases }, 2);
    expect(verdict).not.toBe("unknown");
    // The same again, without the quick proof that `decide` tries first.
    const bounded = { ...claim, within: { phases } };
    const evidence = new PhaseSearch(new Values(bounded, workLimit(Infinity))).run();
    expect(certifyDataChannelClaim(bounded, { verdict, evidence })).toEqual({ accepted: true });
    return verdict;
  }));

test("within one buffer, four values give the same verdict, also with fresh ones", () =>
  withBothVerdicts(dataClaims({ draws: ["any", "any", "fresh"] }), (claim) => {
    const { verdict, evidence } = checked(claim, { buffers: 1 }, 1);
    const used = new Set(
      [evidence.run, ...(evidence.run?.steps ?? [])].flatMap((one) => one?.choices),
    );
    if (verdict === "fails" && used.size <= 3)
      expect(reachesWithData(claim, Infinity, 1)).not.toBe(false);
    return verdict;
  }));

test("a system that never compares values is decided without a bound", () =>
  withBothVerdicts(dataClaims({ compares: false }), (claim) => {
    const { verdict, method } = checked(claim, {}, 1);
    expect([method, verdict === "unknown"]).toEqual(["data-independence", false]);
    if (verdict === "holds") expect(checked(claim, { phases: 3 }, 0).verdict).toBe("holds");
    return verdict;
  }));

test("a search, with or without fresh values, gives no wrong verdict", () =>
  withBothVerdicts(
    dataClaims({ draws: ["any", "fresh"] }),
    (claim) => checked(claim, {}, 1, 200_000).verdict,
  ));
