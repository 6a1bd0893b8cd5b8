import { BudgetExhausted, Meter } from "./budget.js";
import type { Strategy } from "./race.js";

/** Solvers keep their own clock, and get a second for so much work. */
const WORK_PER_SECOND = 1_000_000;

/** A fixed amount of another meter's work, for a search that may never end. */
export class Ration extends Meter {
  /** Whether it has stopped the search. If not, an exhausted budget is that of `whole`. */
  isSpent = false;

  /** @param applies While this is false, the search may go beyond `limit`. */
  constructor(
    private readonly whole: Meter,
    private readonly limit: number,
    private readonly applies: () => boolean = () => true,
  ) {
    super();
    this.status = whole.status;
  }

  override get secondsLeft(): number {
    return Math.min(
      this.whole.secondsLeft,
      this.applies() ? this.limit / WORK_PER_SECOND : Infinity,
    );
  }

  override tick(work = 1): void {
    this.whole.status = this.status;
    this.whole.tick(work);
    this.work += work;
    if (this.work <= this.limit || !this.applies()) return;
    this.isSpent = true;
    throw new BudgetExhausted("time", "a search of fixed length found nothing");
  }

  /** The result of a search on this meter, or `undefined` if the ration does not suffice. */
  run<Result>(search: (meter: Meter) => Result): Result | undefined {
    try {
      return search(this);
    } catch (error) {
      if (this.isSpent && error instanceof BudgetExhausted) return undefined;
      throw error;
    }
  }

  /** A strategy on this meter, which gives up if the ration does not suffice. */
  *limiting<Result>(strategy: Strategy<Result>): Strategy<Result> {
    for (let step; (step = this.run(() => strategy.next())); yield)
      if (step.done) return step.value;
    return undefined;
  }
}
