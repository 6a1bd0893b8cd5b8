import type { Meter } from "@myriad/core";

/** A search that can be paused. It returns `undefined` if it gives up. */
export type Strategy<Result> = Generator<void, Result | undefined>;

/** Small problems finish within this much work, so their witnesses are shortest ones. */
const HEAD_START = 200_000;

/** Lets two strategies take turns by work done, which keeps results repeatable. */
export function race<Result>(
  meter: Meter,
  main: Strategy<Result>,
  rival: Strategy<Result>,
): Result {
  let lead = -HEAD_START;
  let rivalRuns = true;
  for (;;) {
    const rivalsTurn = rivalRuns && lead > 0;
    const before = meter.work;
    const { done, value } = (rivalsTurn ? rival : main).next();
    meter.tick();
    lead += (rivalsTurn ? -1 : 1) * (meter.work - before);
    if (done && value !== undefined) return value;
    if (done && !rivalsTurn) throw new Error("the main search must not give up");
    if (done) rivalRuns = false;
  }
}
