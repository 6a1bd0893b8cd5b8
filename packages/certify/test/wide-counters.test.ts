import { decide } from "@myriad/counter-systems";
import { expect, test } from "vitest";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { certifyCounterClaim } from "../src/index.js";

const indices = (length) => Array.from({ length }, (_, at) => at);
const atLeast = (sum, bound) => ({ kind: "atLeast", sum, bound });
const oneToken = (size) =>
  indices(size).map((at) => ({ name: `p${at}`, least: Number(at === 0), most: Number(at === 0) }));

const SIZE = 12_000;
const [places, empty] = [oneToken(SIZE), indices(SIZE).slice(1)];
const shift = indices(SIZE).map((place) => ({ place, sum: [place && place - 1, 1], constant: 0 }));

const CASES = {
  "a wide sum": [
    "holds",
    { places, rules: [] },
    atLeast(
      empty.flatMap((at) => [at, 1]),
      1,
    ),
  ],
  "a long conjunction": [
    "holds",
    { places, rules: [] },
    { kind: "and", operands: empty.map((at) => atLeast([at, 1], 1)) },
  ],
  "a wide broadcast": [
    "holds",
    { places, rules: [{ name: "shift", needs: [], delta: [], assignments: shift }] },
    atLeast([5, 1], 2),
  ],
  "a long loop under a guard": [
    "fails",
    {
      places: oneToken(4),
      rules: [
        { name: "there", needs: [0, 1], delta: [0, -1, 1, 1], guard: atLeast([0, 1, 3, 1], 1) },
        { name: "back", needs: [1, 1], delta: [0, 1, 1, -1, 2, 1] },
      ],
    },
    atLeast([2, 1], 10n ** 30n),
  ],
};

test.each(Object.entries(CASES))(
  "%s is decided and certified",
  async (_, [verdict, net, condition]) => {
    const claim = { kind: "never", net, condition };
    const outcome = await decide(claim, workLimit(1e6));
    expect(outcome.verdict).toBe(verdict);
    expect(certifyCounterClaim(claim, outcome, workLimit(1e6))).toEqual({ accepted: true });
  },
);
