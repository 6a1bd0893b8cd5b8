import { InputError } from "@myriad/core";
import type { Signature, Thread } from "@myriad/data-words";
import type { Way } from "../ltl/formula.js";

/** @throws InputError */
export function threadNamed(name: string | undefined, { threads = [] }: Signature): Thread {
  const thread = threads.find((one) => one.name === name);
  if (thread === undefined) throw new InputError(`unknown thread \`${name}\``);
  return thread;
}

/** What the word of a way's thread has of each nesting. */
export interface NestingsOnWay {
  /** Those whose calls and returns are calls and returns there. */
  readonly seen: readonly number[];
  /** Those that keep their matching. Of the others, the thread has no call or no return. */
  readonly matched: readonly number[];
  /** One whose calls and returns would be matched anew, which no procedure follows. */
  readonly torn?: string;
}

export function nestingsOn(way: Way, signature: Signature): NestingsOnWay {
  const own = way.thread === undefined ? undefined : threadNamed(way.thread, signature).events;
  const has = (name: string): boolean => own?.includes(name) ?? true;
  const [seen, matched]: number[][] = [[], []];
  let torn: string | undefined;
  signature.nestings.forEach(({ name, calls, returns }, at) => {
    if (name !== (way.nesting ?? name) || ![...calls, ...returns].some(has)) return;
    seen.push(at);
    if (calls.every(has) && returns.every(has)) matched.push(at);
    else if (calls.some(has) && returns.some(has)) torn = name;
  });
  return { seen, matched, torn };
}
