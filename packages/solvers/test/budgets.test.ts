import { and, not, range } from "@myriad/core";
import { expect, test } from "vitest";
import { openCone } from "../src/index.js";
import { atLeast, equal, solvePresburger } from "../src/smt/index.js";

/** Each of these problems would take hours. */
function pigeonholes(holes) {
  const pigeons = range(holes + 1).map((at) => `p${at}`);
  return and([
    ...pigeons.flatMap((one, at) => pigeons.slice(0, at).map((other) => not(equal(one, other)))),
    ...pigeons.map((one) => and([atLeast(one, 1), atLeast(holes, one)])),
  ]);
}

async function hardCone(budget) {
  const variables = 30_000;
  let state = 1;
  const below = (bound) => (state = (state * 48271) % (2 ** 31 - 1)) % bound;
  const rows = range(variables).map(() =>
    range(10).flatMap((band) => [3000 * band + below(3000), below(19) - 10 || 1]),
  );
  const objective = range(variables).flatMap((variable) => [variable, 1]);
  return (await openCone({ variables, rows }, { budget })).findPositive(objective);
}

function abortedOnProgress() {
  const controller = new AbortController();
  let reports = 0;
  // The first report may come before the solver has started.
  return { signal: controller.signal, onProgress: () => ++reports > 1 && controller.abort() };
}

const BUDGETS = { time: () => ({ seconds: 1 }), cancelled: abortedOnProgress };

test.each(Object.keys(BUDGETS))("Z3 and HiGHS stop in mid-solve: %s", async (exhausted) => {
  const budget = BUDGETS[exhausted];
  await expect(solvePresburger(pigeonholes(30), budget())).rejects.toMatchObject({ exhausted });
  await expect(hardCone(budget())).rejects.toMatchObject({ exhausted });
});

test("the memory of Z3 counts, which is outside the heap", async () => {
  const [formula, { memoryUsage }] = [pigeonholes(30), process];
  process.memoryUsage = () => ({ heapUsed: 0, arrayBuffers: 0 });
  const check = solvePresburger(formula, { megabytes: 5, seconds: 100 });
  await expect(check.finally(() => (process.memoryUsage = memoryUsage))).rejects.toMatchObject({
    exhausted: "memory",
  });
});
