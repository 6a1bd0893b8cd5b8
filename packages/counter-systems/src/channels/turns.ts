import { Meter } from "@myriad/core";

/** A search that can be paused. It returns `undefined` if it has no answer. */
export type Search<Result> = Generator<void, Result | undefined>;

class OutOfPatience extends Error {}

/** Spends another meter, up to an amount of work. It ends searches that may go on for ever. */
export class Patience extends Meter {
  constructor(
    private readonly outer: Meter,
    private readonly limit: number,
  ) {
    super();
  }

  override tick(work = 1): void {
    this.outer.status = this.status;
    this.outer.tick(work);
    if ((this.work += work) > this.limit) throw new OutOfPatience();
  }
}

/** `undefined` if the action ran out of patience. */
function patiently<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof OutOfPatience) return undefined;
    throw error;
  }
}

/** The first search gets this much work before the others start. */
const HEAD_START = 2_000;

/** The first answer of any search. The one that has worked least goes next, which is repeatable. */
export function firstAnswer<Result>(
  searches: readonly Search<Result>[],
  meter: Meter,
): Result | undefined {
  const running = searches.map((search, at) => ({ search, spent: at === 0 ? 0 : HEAD_START }));
  while (running.length > 0) {
    const turn = running.reduce((least, other) => (other.spent < least.spent ? other : least));
    const before = meter.work;
    const result = patiently(() => turn.search.next());
    turn.spent += meter.work - before;
    if (result?.done === false) continue;
    if (result?.value !== undefined) return result.value;
    running.splice(running.indexOf(turn), 1);
  }
  return undefined;
}
