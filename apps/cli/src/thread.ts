import type { Worker } from "node:worker_threads";
import type { Result } from "@myriad/checker";
import type { Limits } from "./limits.js";
import type { Message, Reply, Request } from "./messages.js";

/** Procedures stop by themselves at their limits. These margins are for those that cannot. */
const GRACE_SECONDS = 2;
const hardMegabytes = (megabytes: number): number => Math.ceil(1.5 * megabytes + 128);

const LONGEST_TIMER = 2 ** 31 - 1;

export const INTERRUPTED = {
  kind: "stopped",
  exhausted: "cancelled",
  reason: "interrupted",
} as const;

export interface CallOptions {
  /** Another time limit than the usual one. */
  readonly seconds?: number;
  /** How many time limits the operation may use up. @defaultValue 1 */
  readonly budgets?: number;
  readonly onProgress?: (status: string) => void;
}

async function spawn({ megabytes }: Limits): Promise<Worker> {
  const { Worker } = await import("node:worker_threads");
  const resourceLimits = { maxOldGenerationSizeMb: hardMegabytes(megabytes), stackSizeMb: 32 };
  return new Worker(new URL("./worker.js", import.meta.url), { resourceLimits });
}

/** A worker that runs one operation at a time, and is replaced when it has to be stopped. */
export class Thread {
  private worker: Worker | undefined;

  constructor(private readonly interrupt: AbortSignal) {}

  async call(request: Request, options: CallOptions): Promise<Reply> {
    const { interrupt } = this;
    const { seconds = request.limits.seconds, budgets = 1, onProgress } = options;
    const { megabytes } = request.limits;
    const worker = (this.worker ??= await spawn(request.limits));
    return new Promise((resolve) => {
      const finish = (reply: Reply): void => {
        clearTimeout(watchdog);
        interrupt.removeEventListener("abort", onInterrupt);
        worker.off("message", onMessage).off("error", onError);
        // A new worker gives the next operation the whole of each limit again. One that has kept
        // to its time limit is better left alive, with the work that the checks of a file share.
        const exhausted =
          reply.kind === "done" &&
          (reply.value as { result?: Result } | undefined)?.result?.exhausted;
        if (reply.kind === "crashed" || (ranOut(reply) && exhausted !== "time")) this.stop();
        resolve(reply);
      };
      const stopped = (exhausted: "time" | "memory", limit: string): void =>
        finish({
          kind: "stopped",
          exhausted,
          reason: `the ${exhausted} limit of ${limit} was reached`,
        });
      const onInterrupt = (): void => finish(INTERRUPTED);
      const onMessage = (message: Message): void =>
        message.kind === "progress" ? onProgress?.(message.status) : finish(message);
      const onError = (error: NodeJS.ErrnoException): void => {
        if (error.code === "ERR_WORKER_OUT_OF_MEMORY") stopped("memory", `${megabytes} MB`);
        else finish({ kind: "crashed", details: error.stack ?? error.message });
      };
      const watchdog = setTimeout(
        () => stopped("time", `${seconds} s`),
        Math.min(LONGEST_TIMER, 1000 * (budgets * seconds + GRACE_SECONDS)),
      );
      interrupt.addEventListener("abort", onInterrupt);
      worker.on("message", onMessage).on("error", onError);
      if (interrupt.aborted) onInterrupt();
      else worker.postMessage(request);
    });
  }

  stop(): void {
    void this.worker?.on("error", () => {}).terminate();
    this.worker = undefined;
  }
}

/** Whether a limit cut an operation short, be it before or after it had a verdict. */
export function ranOut(reply: Reply): boolean {
  if (reply.kind !== "done") return reply.kind === "stopped";
  return (reply.value as { result?: Result } | undefined)?.result?.exhausted !== undefined;
}
