import { parentPort } from "node:worker_threads";
import type { Message, Request } from "./messages.js";
import { perform } from "./perform.js";

const send = (message: Message): void => parentPort!.postMessage(message);

parentPort!.on("message", async (request: Request) => {
  send(await perform(request, (status) => send({ kind: "progress", status })));
});
