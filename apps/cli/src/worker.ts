import { parentPort } from "node:worker_threads";
import { asExhaustion, type Budget, InputError } from "@myriad/core";
import type { Message, Reply, Request } from "./messages.js";
import { operations } from "./operations.js";

const send = (message: Message): void => parentPort!.postMessage(message);

async function perform({ operation, argument, limits }: Request): Promise<Reply> {
  const budget: Budget = { ...limits, onProgress: (status) => send({ kind: "progress", status }) };
  try {
    return { kind: "done", value: await operations[operation](argument as never, budget) };
  } catch (error) {
    if (error instanceof InputError) return { kind: "refused", diagnostic: error.diagnostic };
    const exhaustion = asExhaustion(error);
    if (exhaustion)
      return { kind: "stopped", exhausted: exhaustion.exhausted, reason: exhaustion.message };
    return { kind: "crashed", details: (error as Error).stack ?? `${error}` };
  }
}

parentPort!.on("message", async (request: Request) => send(await perform(request)));
