import { Worker } from "node:worker_threads";
import type { Limits, Message, Reply } from "./messages.js";
import type { Operations } from "./operations.js";

/** Procedures stop by themselves at their limits. These margins are for those that cannot. */
const GRACE_SECONDS = 2;
const hardMegabytes = (megabytes: number): number => Math.ceil(1.5 * megabytes + 128);

const LONGEST_TIMER = 2 ** 31 - 1;

export interface CallOptions {
  /** How many time limits the operation may use up. @defaultValue 1 */
  readonly budgets?: number;
  readonly onProgress?: (status: string) => void;
}

type Value<Name extends keyof Operations> = Awaited<ReturnType<Operations[Name]>>;

/** A worker thread that runs one operation at a time, and is replaced when it has to be stopped. */
export class Engine {
  private worker: Worker | undefined;

  constructor(
    private readonly limits: Limits,
    private readonly interrupt: AbortSignal,
  ) {}

  call<Name extends keyof Operations>(
    operation: Name,
    argument: Parameters<Operations[Name]>[0],
    { budgets = 1, onProgress }: CallOptions = {},
  ): Promise<Reply<Value<Name>>> {
    const { limits, interrupt } = this;
    const interrupted = { kind: "stopped", exhausted: "cancelled", reason: "interrupted" } as const;
    if (interrupt.aborted) return Promise.resolve(interrupted);
    const worker = (this.worker ??= this.spawn());
    return new Promise((resolve) => {
      const finish = (reply: Reply): void => {
        clearTimeout(watchdog);
        interrupt.removeEventListener("abort", onInterrupt);
        worker.off("message", onMessage).off("error", onError);
        if (reply.kind === "stopped" || reply.kind === "crashed") this.stop();
        resolve(reply as Reply<Value<Name>>);
      };
      const onInterrupt = (): void => finish(interrupted);
      const onMessage = (message: Message): void =>
        message.kind === "progress" ? onProgress?.(message.status) : finish(message);
      const onError = (error: NodeJS.ErrnoException): void => {
        const reason = `the memory limit of ${limits.megabytes} MB was reached`;
        if (error.code === "ERR_WORKER_OUT_OF_MEMORY")
          finish({ kind: "stopped", exhausted: "memory", reason });
        else finish({ kind: "crashed", details: error.stack ?? error.message });
      };
      const watchdog = setTimeout(
        () =>
          finish({
            kind: "stopped",
            exhausted: "time",
            reason: `the time limit of ${limits.seconds} s was reached`,
          }),
        Math.min(LONGEST_TIMER, 1000 * (budgets * limits.seconds + GRACE_SECONDS)),
      );
      interrupt.addEventListener("abort", onInterrupt);
      worker.on("message", onMessage).on("error", onError);
      worker.postMessage({ operation, argument, limits });
    });
  }

  /** Ends the worker, and frees its memory. The next call starts a new one. */
  stop(): void {
    void this.worker?.on("error", () => {}).terminate();
    this.worker = undefined;
  }

  private spawn(): Worker {
    const resourceLimits = {
      maxOldGenerationSizeMb: hardMegabytes(this.limits.megabytes),
      stackSizeMb: 32,
    };
    return new Worker(new URL("./worker.js", import.meta.url), { resourceLimits });
  }
}
