import { type Meter, Race, type Strategy } from "@myriad/core";

/** Gives a search up after some work of its own, but only once `mayStop`. */
export function* rationed<Result>(
  strategy: Strategy<Result>,
  meter: Meter,
  work: number,
  mayStop = (): boolean => true,
): Strategy<Result> {
  for (let spent = 0; spent < work || !mayStop(); yield) {
    const before = meter.work;
    const { done, value } = strategy.next();
    if (done) return value;
    spent += 1 + meter.work - before;
  }
  return undefined;
}

export function finish<Result>(strategy: Strategy<Result>, meter: Meter): Result | undefined {
  return new Race<Result>(meter).enter(strategy).run();
}
