import { asExhaustion, InputError } from "@myriad/core";
import type { Reply, Request } from "./messages.js";
import { operations } from "./operations.js";

/** Runs an operation on this thread. It never throws. */
export async function perform(
  { operation, argument, limits }: Request,
  onProgress?: (status: string) => void,
): Promise<Reply> {
  try {
    const value = await operations[operation](argument as never, { ...limits, onProgress });
    return { kind: "done", value };
  } catch (error) {
    if (error instanceof InputError) return { kind: "refused", diagnostic: error.diagnostic };
    const exhaustion = asExhaustion(error);
    if (exhaustion === undefined) {
      return { kind: "crashed", details: (error as Error).stack ?? `${error}` };
    }
    return { kind: "stopped", exhausted: exhaustion.exhausted, reason: exhaustion.message };
  }
}
