import type { Limits } from "./limits.js";
import type { Reply } from "./messages.js";
import type { Operations } from "./operations.js";
import { perform } from "./perform.js";
import { type CallOptions, INTERRUPTED, ranOut, Thread } from "./thread.js";

/** What an operation may use of the main thread, where Ctrl-C has to wait for it. */
const QUICK: Limits = { seconds: 1, megabytes: 512, characters: 8_000_000 };

type Value<Name extends keyof Operations> = Awaited<ReturnType<Operations[Name]>>;

/**
 * Runs operations one at a time. Most take less time than a worker needs to start, so they are first
 * tried on the main thread. From the first that outgrows it, all run in a worker.
 */
export class Engine {
  private readonly thread: Thread;

  /** @param quick Whether this engine may use the main thread. */
  constructor(
    private readonly limits: Limits,
    private readonly interrupt: AbortSignal,
    private quick: boolean,
  ) {
    this.thread = new Thread(interrupt);
  }

  async call<Name extends keyof Operations>(
    operation: Name,
    argument: Parameters<Operations[Name]>[0],
    options: CallOptions = {},
  ): Promise<Reply<Value<Name>>> {
    const { limits, interrupt } = this;
    // Signals are delivered only between turns of the event loop.
    await new Promise(setImmediate);
    if (interrupt.aborted) return INTERRUPTED;
    if (this.quick && limits.seconds >= QUICK.seconds && limits.megabytes >= QUICK.megabytes) {
      const reply = await perform({ operation, argument, limits: QUICK });
      if (!ranOut(reply)) return reply as Reply<Value<Name>>;
      this.quick = false;
    }
    return (await this.thread.call({ operation, argument, limits }, options)) as Reply<Value<Name>>;
  }

  stop(): void {
    this.thread.stop();
  }
}
