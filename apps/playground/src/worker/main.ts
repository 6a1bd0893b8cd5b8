import { asExhaustion, formatDiagnostic, InputError } from "@myriad/core";
import type { Message, Request } from "../protocol.js";
import { operations } from "./operations.js";

const send = (message: Message): void => self.postMessage(message);

self.onmessage = async ({ data: { operation, argument } }: MessageEvent<Request>) => {
  const onProgress = (status: string): void => send({ kind: "progress", status });
  try {
    send({ kind: "done", value: await operations[operation](argument as never, onProgress) });
  } catch (error) {
    const exhaustion = asExhaustion(error);
    if (exhaustion !== undefined) return send({ kind: "stopped", message: exhaustion.message });
    const message =
      error instanceof InputError
        ? formatDiagnostic(error.diagnostic)
        : `Internal error, please report it: ${error}`;
    send({ kind: "failed", message });
  }
};
