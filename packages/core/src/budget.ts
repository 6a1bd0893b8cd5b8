import type { Exhaustion, Outcome } from "./verdict.js";

/** Limits on one call of a procedure. Each is unlimited by default. */
export interface Budget {
  readonly seconds?: number;
  /** How far memory may grow, in solvers too. The heap counts where it is reported, as in Node. */
  readonly megabytes?: number;
  /** Polled, since procedures are synchronous: abort it beforehand or from `onProgress`. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second with a phrase such as "1200 symbolic states". */
  readonly onProgress?: (status: string) => void;
}

/** Thrown by a construction that outgrows its budget. Decision procedures answer `unknown`. */
export class BudgetExhausted extends Error {
  override readonly name = "BudgetExhausted";

  constructor(
    readonly exhausted: Exhaustion,
    message: string,
  ) {
    super(message);
  }
}

const WORK_BETWEEN_POLLS = 512;
const MILLISECONDS_BETWEEN_REPORTS = 100;

const gauges: (() => number)[] = [];

/** Counts towards every memory limit the bytes that a solver holds outside the JavaScript heap. */
export function countMemory(bytesInUse: () => number): void {
  gauges.push(bytesInUse);
}

function megabytesInUse(): number {
  const { heapUsed = 0, arrayBuffers = 0 } = globalThis.process?.memoryUsage?.() ?? {};
  return gauges.reduce((bytes, gauge) => bytes + gauge(), heapUsed + arrayBuffers) / 2 ** 20;
}

/** Spends a budget. Every loop whose length the input decides calls `tick`. */
export class Meter {
  /** Describes the bound reached so far, for progress and for the reason of an `unknown`. */
  status: () => string = () => "";
  /** Units of work so far. Unlike the clock it is repeatable, so rival searches take turns by it. */
  work = 0;
  private nextPoll = 0;
  private readonly started = performance.now();
  private lastReport = this.started;
  private readonly baseline: number;

  constructor(private readonly budget: Budget = {}) {
    for (const option of ["seconds", "megabytes"] as const) {
      const limit = budget[option];
      if (limit !== undefined && !(limit >= 0)) {
        throw new RangeError(`the budget's ${option} must be a number of at least 0`);
      }
    }
    this.baseline = budget.megabytes === undefined ? 0 : megabytesInUse();
  }

  /** Lets a procedure that is part of a larger job spend that job's meter. */
  static of(budget: Budget | Meter = {}): Meter {
    return budget instanceof Meter ? budget : new Meter(budget);
  }

  /** For solvers that keep their own clock. */
  get secondsLeft(): number {
    return Math.max(
      0,
      (this.budget.seconds ?? Infinity) - (performance.now() - this.started) / 1000,
    );
  }

  /** @throws BudgetExhausted */
  tick(work = 1): void {
    this.work += work;
    if (this.work >= this.nextPoll) this.poll();
  }

  /** Runs a procedure, and turns an exhausted budget into `unknown`. */
  attempt<Evidence>(method: string, procedure: () => Outcome<Evidence>): Outcome<Evidence> {
    try {
      this.poll();
      return procedure();
    } catch (error) {
      return givenUp(method, error);
    }
  }

  /** As `attempt`, for a procedure that waits for a solver. */
  async attemptAsync<Evidence>(
    method: string,
    procedure: () => Promise<Outcome<Evidence>>,
  ): Promise<Outcome<Evidence>> {
    try {
      this.poll();
      return await procedure();
    } catch (error) {
      return givenUp(method, error);
    }
  }

  private poll(): void {
    this.nextPoll = this.work + WORK_BETWEEN_POLLS;
    const { seconds = Infinity, megabytes, signal, onProgress } = this.budget;
    const now = performance.now();
    if (now - this.lastReport >= MILLISECONDS_BETWEEN_REPORTS) {
      this.lastReport = now;
      onProgress?.(this.status());
      if (megabytes !== undefined && megabytesInUse() - this.baseline > megabytes) {
        this.stop("memory", `the memory limit of ${megabytes} MB was reached`);
      }
    }
    if (signal?.aborted) this.stop("cancelled", "cancelled");
    if (now - this.started >= seconds * 1000) {
      this.stop("time", `the time limit of ${seconds} s was reached`);
    }
  }

  private stop(exhausted: Exhaustion, cause: string): never {
    const status = this.status();
    throw new BudgetExhausted(exhausted, status === "" ? cause : `${cause} after ${status}`);
  }
}

function givenUp(method: string, error: unknown): Outcome<never> {
  const exhaustion = asExhaustion(error);
  if (exhaustion === undefined) throw error;
  const { message: reason, exhausted } = exhaustion;
  return { verdict: "unknown", method, reason, exhausted };
}

const ENGINE_LIMIT = /call stack|allocation failed|maximum size|Invalid (typed )?(array|string) l/i;

/** Recognises an exhausted budget, and the JavaScript engine's own limits on stack and size. */
export function asExhaustion(error: unknown): BudgetExhausted | undefined {
  if (error instanceof BudgetExhausted) return error;
  if (!(error instanceof RangeError) || !ENGINE_LIMIT.test(error.message)) return undefined;
  return new BudgetExhausted("memory", `the JavaScript engine ran out of room: ${error.message}`);
}
