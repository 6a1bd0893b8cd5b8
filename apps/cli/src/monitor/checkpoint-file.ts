import { InputError } from "@myriad/core";

const FORMAT = "myriad-monitor-checkpoint";
const VERSION = 1;

export const START_OVER = "delete it, or name another file, to start from the beginning";

type Checksum = (body: string) => string;

/** Two lines of JSON: a head with the checksum of the second, and the state. */
export function encodeCheckpoint(state: unknown, checksumOf: Checksum): string {
  const body = JSON.stringify(state);
  const head = { format: FORMAT, version: VERSION, checksum: checksumOf(body) };
  return `${JSON.stringify(head)}\n${body}\n`;
}

/** The state as it was saved, which the checksum vouches for. @throws InputError */
export function decodeCheckpoint(file: string, text: string, checksumOf: Checksum): unknown {
  const refusal = (message: string): InputError => new InputError(message, file, START_OVER);
  const [first, body = ""] = text.split(/\r?\n/, 2);
  let head;
  try {
    head = JSON.parse(first) as { format?: string; version?: unknown; checksum?: string } | null;
  } catch {
    head = null;
  }
  if (head?.format !== FORMAT) throw new InputError("this is not a checkpoint", file);
  if (typeof head.version === "number" && head.version !== VERSION)
    throw refusal(`this checkpoint has version ${head.version}, not ${VERSION}`);
  if (head.version !== VERSION || head.checksum !== checksumOf(body))
    throw refusal("this checkpoint is damaged");
  return JSON.parse(body);
}
