import { and, Meter } from "@myriad/core";
import { expect, test } from "vitest";
import { machineOf } from "../src/semilinear/machine.js";
import { atLeast, equal, remainder, termOf, variable } from "../src/semilinear/model/index.js";
import { findByTokens } from "../src/semilinear/tokens.js";

const [data, state, opens] = [
  { kind: "data" },
  { kind: "memory", memory: 0 },
  { kind: "total", counter: 0 },
].map(termOf);
const isOddAndSmall = and([equal(remainder(data, 2n), 1), atLeast(variable("p"), data)]);

/** Opens two odd values up to `p`, and then closes them. */
async function wordUpTo(largest) {
  const ending = {
    locations: [1],
    condition: and([
      equal(opens, 2),
      atLeast(largest, variable("p")),
      { kind: "all", condition: equal(state, 0) },
    ]),
  };
  const close = { to: 1, event: "close", guard: equal(state, 1), adds: [], sets: [[0, 0]] };
  const transitions = [
    {
      from: 0,
      to: 0,
      event: "open",
      guard: and([equal(state, 0), isOddAndSmall]),
      adds: [[0, 1n]],
      sets: [[0, 1]],
    },
    ...[0, 1].map((from) => ({ ...close, from })),
  ];
  const automaton = {
    parameters: ["p"],
    locations: 2,
    counters: 1,
    memories: [2],
    initial: [0],
    transitions,
    endings: [ending],
  };
  const meter = new Meter();
  const word = await findByTokens(
    machineOf(automaton, ending, meter),
    { events: ["open", "close"], domain: "naturals" },
    meter,
  );
  return word?.map(({ name, values }) => `${name}(${values})`).sort();
}

test("the net finds a word exactly if there are enough values", async () => {
  expect(await wordUpTo(3)).toEqual(["close(1)", "close(3)", "open(1)", "open(3)"]);
  expect(await wordUpTo(2)).toBeUndefined();
});
