import type { Message, Reply } from "../protocol.js";
import type { Operations } from "../worker/operations.js";

type Value<Name extends keyof Operations> = Awaited<ReturnType<Operations[Name]>>;

export interface CallOptions {
  /** When to end the worker, if it has not answered. @defaultValue never */
  readonly seconds?: number;
  readonly onProgress?: (status: string) => void;
}

/** A worker that does one operation at a time, and is replaced when it has to be stopped. */
export class Runner {
  private worker: Worker | undefined;
  private finish: ((reply: Reply) => void) | undefined;

  /** An operation that is still under way is cancelled first. */
  call<Name extends keyof Operations>(
    operation: Name,
    argument: Parameters<Operations[Name]>[0],
    { seconds, onProgress }: CallOptions = {},
  ): Promise<Reply<Value<Name>>> {
    this.cancel();
    const worker = (this.worker ??= new Worker("worker.js"));
    return new Promise((resolve) => {
      const late: Reply = { kind: "stopped", message: "the time limit was reached" };
      const watchdog = seconds && setTimeout(() => this.finish?.(late), 1000 * seconds);
      this.finish = (reply) => {
        clearTimeout(watchdog);
        this.finish = undefined;
        if (reply.kind === "stopped") this.end();
        resolve(reply as Reply<Value<Name>>);
      };
      worker.onmessage = ({ data }: MessageEvent<Message>) =>
        data.kind === "progress" ? onProgress?.(data.status) : this.finish?.(data);
      worker.onerror = ({ message = "it could not be loaded; is the server still running?" }) => {
        this.end();
        this.finish?.({ kind: "failed", message: `The checker stopped: ${message}` });
      };
      worker.postMessage({ operation, argument });
    });
  }

  cancel(): void {
    this.finish?.({ kind: "stopped", message: "cancelled" });
  }

  private end(): void {
    if (this.worker === undefined) return;
    Object.assign(this.worker, { onmessage: null, onerror: null }).terminate();
    this.worker = undefined;
  }
}
