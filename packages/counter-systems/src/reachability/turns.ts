import type { Meter } from "@myriad/core";
import type { Attempt } from "./problem.js";

/** An attempt keeps the floor for this much work, so that changing turns costs next to nothing. */
const TURN = 2000;

export interface Share {
  /** The work that the others may do first. @defaultValue 0 */
  readonly after?: number;
  /** How much work it gets, relative to the others. @defaultValue 1 */
  readonly weight?: number;
}

interface Runner<Result> {
  readonly attempt: Attempt<Result>;
  readonly weight: number;
  work: number;
}

/** As `Race`, for attempts that may have to wait for a solver and deserve unequal shares. */
export class Turns<Result> {
  private readonly runners = new Set<Runner<Result>>();
  private now = 0;
  /** The work of all attempts so far. */
  spent = 0;

  constructor(private readonly meter: Meter) {}

  get isOver(): boolean {
    return this.runners.size === 0;
  }

  enter(attempt: Attempt<Result>, { after = 0, weight = 1 }: Share = {}): this {
    this.runners.add({ attempt, weight, work: this.now + after });
    return this;
  }

  /** The next result, or `undefined` once all have given up or done `work` more. It pauses after each turn. */
  async *next(work = Infinity): AsyncGenerator<void, Result | undefined> {
    const { meter, runners } = this;
    for (const end = this.spent + work; runners.size > 0 && this.spent < end; yield) {
      const runner = [...runners].reduce((least, other) =>
        other.work < least.work ? other : least,
      );
      this.now = runner.work;
      const before = meter.work;
      let outcome;
      do {
        const step = runner.attempt.next();
        outcome = step instanceof Promise ? await step : step;
        meter.tick();
        // One that waits may be a race of its own, which has had a whole turn by now.
        if (step instanceof Promise) break;
      } while (!outcome.done && meter.work < before + TURN);
      this.spent += meter.work - before;
      runner.work += (meter.work - before) / runner.weight;
      if (!outcome.done) continue;
      runners.delete(runner);
      if (outcome.value !== undefined) return outcome.value;
    }
    return undefined;
  }

  /** The first result. The other attempts are then closed. */
  async *first(work = Infinity): AsyncGenerator<void, Result | undefined> {
    try {
      return yield* this.next(work);
    } finally {
      await this.close();
    }
  }

  /** Lets the unfinished attempts free their solvers. */
  async close(): Promise<void> {
    for (const { attempt } of this.runners) await attempt.return(undefined);
  }
}

/** Runs a search to its end. */
export async function finish<Result>(search: AsyncGenerator<void, Result>): Promise<Result> {
  for (;;) {
    const { done, value } = await search.next();
    if (done) return value;
  }
}
