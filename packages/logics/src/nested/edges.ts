import type { Meter } from "@myriad/core";
import { type Matching, type Signature, takesPart, type Word } from "@myriad/data-words";
import type { Way } from "../ltl/formula.js";
import { nestingsOn, threadNamed } from "./ways.js";

/** Pairs of positions, each with the earlier one first. */
export interface Edges {
  readonly from: number[];
  readonly to: number[];
}

export interface NestedWord extends Matching {
  readonly word: Word;
  readonly signature: Signature;
}

/** 1 at the positions that a thread takes part in, or at all if there is no thread. */
export function positionsOf(name: string | undefined, { word, signature }: NestedWord): Uint8Array {
  const thread = name === undefined ? undefined : threadNamed(name, signature);
  return Uint8Array.from(word, (event) => Number(!thread || takesPart(thread, event)));
}

/** The single moves of a way's paths. A `summary` path is not made of moves of one kind. */
export function movesOf(way: Way, nested: NestedWord, meter: Meter): Edges {
  const { brackets, partners } = nested;
  const { kind } = way;
  const { seen, matched } = nestingsOn(way, nested.signature);
  const edges: Edges = { from: [], to: [] };
  const add = (from: number | undefined, to: number): void => {
    if (from !== undefined) [edges.from[edges.to.length], edges.to[edges.to.length]] = [from, to];
  };
  const is = (isCall: boolean, at: number): boolean =>
    brackets[at]?.isCall === isCall && seen.includes(brackets[at].nesting);
  const open: number[] = [];
  let last: number | undefined;
  positionsOf(way.thread, nested).forEach((isOwn, at) => {
    meter.tick();
    if (!isOwn) return;
    const partner =
      partners[at] >= 0 && matched.includes(brackets[at]!.nesting) ? partners[at] : at;
    if (kind === "call") {
      if (partner < at) open.pop();
      add(open.at(-1), at);
      if (partner > at) open.push(at);
      return;
    }
    if (kind !== undefined && partner < at) add(partner, at);
    const isBarred =
      kind === "match" ||
      ((kind === "up" || kind === "abstract") && is(true, last ?? at)) ||
      ((kind === "down" || kind === "abstract") && is(false, at));
    if (!isBarred) add(last, at);
    last = at;
  });
  return edges;
}

/** Links each position with the first event of a thread causally after it, or the last one before it. */
export function causalNeighbours(
  name: string,
  isFuture: boolean,
  nested: NestedWord,
  meter: Meter,
): Edges {
  const { length } = nested.word;
  const own = positionsOf(name, nested);
  const threads = nested.signature.threads!.map((one) => positionsOf(one.name, nested));
  const [near, far]: number[][] = [[], []];
  // For each thread, how far into the scan the latest event lies that it is linked with.
  const heard = threads.map(() => -1);
  const place = (done: number): number => (isFuture ? length - 1 - done : done);
  for (let done = 0; done < length; done++) {
    meter.tick(threads.length);
    const at = place(done);
    const latest = Math.max(...heard.filter((_, thread) => threads[thread][at]));
    if (latest >= 0) far[near.push(at) - 1] = place(latest);
    threads.forEach((has, thread) => has[at] && (heard[thread] = own[at] ? done : latest));
  }
  return isFuture ? { from: near, to: far } : { from: far, to: near };
}
