import { type Contents, isSubword } from "@myriad/counter-systems/channels/model";
import { ensure } from "../certification.js";

export function ensureContents(contents: Contents, channels: number): void {
  const isWord = (word: unknown): boolean =>
    Array.isArray(word) && word.every((message) => typeof message === "string");
  ensure(
    Array.isArray(contents) && contents.length === channels && contents.every(isWord),
    "channel contents are malformed",
  );
}

export function isBelow(smaller: Contents, larger: Contents): boolean {
  return smaller.every((word, channel) => isSubword(word, larger[channel]));
}
