import type { Meter } from "./budget.js";

/** A search that can be paused. It returns `undefined` if it gives up. */
export type Strategy<Result> = Generator<void, Result | undefined>;

/** Runs a search to its end, with no rival. */
export function finish<Result>(search: Generator<void, Result>): Result {
  for (;;) {
    const { done, value } = search.next();
    if (done) return value;
  }
}

/** Strategies that take turns by the work that they have done, which keeps results repeatable. */
export class Race<Result> {
  private readonly runners: { readonly strategy: Strategy<Result>; work: number }[] = [];

  constructor(private readonly meter: Meter) {}

  get isOver(): boolean {
    return this.runners.length === 0;
  }

  /** @param handicap The work that the others may do first. */
  enter(strategy: Strategy<Result>, handicap = 0): this {
    this.runners.push({ strategy, work: handicap });
    return this;
  }

  /** The first result, or `undefined` once all have given up or `work` more has been done. */
  run(work = Infinity): Result | undefined {
    const { meter, runners } = this;
    for (const end = meter.work + work; !this.isOver && meter.work < end;) {
      const runner = runners.reduce((least, other) => (other.work < least.work ? other : least));
      const before = meter.work;
      const { done, value } = runner.strategy.next();
      meter.tick();
      runner.work += meter.work - before;
      if (done && value !== undefined) return value;
      if (done) runners.splice(runners.indexOf(runner), 1);
    }
    return undefined;
  }
}
