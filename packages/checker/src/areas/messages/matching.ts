import { getOrCreate, InputError, type Span } from "@myriad/core";
import type { Medium } from "@myriad/underapproximation/messages/model";
import { type Behaviour, type Event, lineOf } from "@myriad/underapproximation/model";
import type { WrittenEvent } from "../concurrency/matching.js";

const MOST_ATTEMPTS = 300_000;

/** The start of a run with the written events. */
interface Attempt {
  readonly counts: readonly number[];
  /** For each channel, the sends whose messages it holds. */
  readonly held: readonly (readonly number[])[];
  /** Whether some read has taken another message than in the first run that was found. */
  readonly differs: boolean;
  readonly last?: { readonly before: Attempt; readonly event: number; readonly write?: number };
}

type Run = NonNullable<Attempt["last"]>[];

/**
 * The chart of some written events on channels with losses, capacities or two ends to a stack, where
 * the order of a run decides what a read takes.
 *
 * @throws InputError unless the symbols allow exactly one.
 */
export function matchedBySearch(
  events: readonly WrittenEvent[],
  medium: Medium,
  span: Span,
): Behaviour {
  const lines = medium.processes.map((): number[] => []);
  const places = events.map(({ process }, at) => lines[lineOf(medium, process)].push(at) - 1);
  const fits = (write: number, read: number): boolean => {
    const [sent, wanted] = [events[write].symbol, events[read].symbol];
    return sent === undefined || wanted === undefined || sent === wanted;
  };
  /** For each channel and symbol, its last read. */
  const lastReads = new Map<string, number>();
  events.forEach(({ structure, writes, symbol = "" }, at) => {
    if (structure === undefined || writes) return;
    lastReads.set(`${structure} ${symbol}`, at).set(`${structure}`, at);
  });
  const writeCounts = new Map<string, number>();
  for (const { structure, writes, symbol = "" } of events) {
    const key = `${structure} ${symbol}`;
    if (writes) writeCounts.set(key, (writeCounts.get(key) ?? 0) + 1);
  }
  /** Whether a read has the event's symbol, and only one write fits that. */
  const isSole = ({ structure, symbol }: WrittenEvent): boolean =>
    lastReads.has(`${structure} ${symbol}`) &&
    writeCounts.get(`${structure} ${symbol}`) === 1 &&
    !writeCounts.has(`${structure} `);
  const mayBeRead = (write: number, { counts }: Attempt): boolean => {
    const { structure, symbol } = events[write];
    const keys =
      symbol === undefined ? [`${structure}`] : [`${structure} ${symbol}`, `${structure} `];
    return keys.some((key) => {
      const read = lastReads.get(key);
      return read !== undefined && places[read] >= counts[lineOf(medium, events[read].process)];
    });
  };
  /** What the channel holds after an event, and what a read takes. */
  const waysOf = (
    event: number,
    attempt: Attempt,
  ): [items: readonly number[], write?: number][] => {
    const { structure, writes } = events[event];
    const { kind, lossy, capacity = Infinity } = medium.structures[structure!];
    const items = attempt.held[structure!];
    if (writes) {
      const isKept = items.length < capacity && (!lossy || mayBeRead(event, attempt));
      // Without a capacity, a message can as well be lost when a read has to get past it.
      const isLost = lossy && !isSole(events[event]) && (!isKept || capacity < Infinity);
      return [...(isLost ? [items] : []), ...(isKept ? [[...items, event]] : [])].map((one) => [
        one,
      ]);
    }
    const skips = lossy && capacity === Infinity;
    return items.flatMap((write, at): [number[], number][] => {
      const [older, newer] = [items.slice(0, at), items.slice(at + 1)];
      const [passed, left] =
        kind === "bag"
          ? [[], [...older, ...newer]]
          : kind === "queue"
            ? [older, newer]
            : [newer, older];
      return fits(write, event) && (skips || passed.length === 0) ? [[left, write]] : [];
    });
  };
  let furthest = { done: -1, event: 0 };
  const search = (rival?: ReadonlyMap<number, number | undefined>): Run | undefined => {
    const seen = new Map<string, Attempt>();
    const open: Attempt[] = [
      { counts: lines.map(() => 0), held: medium.structures.map(() => []), differs: !rival },
    ];
    for (let before: Attempt | undefined; (before = open.pop());) {
      const { counts, held, differs } = before;
      const ready = lines.flatMap((line, at) => line[counts[at]] ?? []).sort((a, b) => b - a);
      const done = counts.reduce((sum, count) => sum + count, 0);
      if (ready.length === 0 && differs) {
        const run: Run = [];
        for (let { last } = before; last; { last } = last.before) run.push(last);
        return run.reverse();
      }
      if (done > furthest.done) furthest = { done, event: ready.at(-1)! };
      if (seen.size > MOST_ATTEMPTS)
        throw new InputError(
          "this has too many orders to match its reads with its writes",
          span,
          "give the messages different symbols",
        );
      const plain = ready.find((event) => events[event].structure === undefined);
      for (const event of plain === undefined ? ready : [plain]) {
        const { process, structure } = events[event];
        const line = lineOf(medium, process);
        for (const [items, write] of plain === undefined ? waysOf(event, before) : [[]]) {
          const next = {
            counts: counts.with(line, counts[line] + 1),
            held: items ? held.with(structure!, items) : held,
            differs: differs || rival!.get(event) !== write,
            last: { before, event, write },
          };
          const key = `${next.counts} ${next.held.join(";")} ${next.differs}`;
          if (getOrCreate(seen, key, () => next) === next) open.push(next);
        }
      }
    }
    return undefined;
  };
  const run = search();
  if (run === undefined) {
    const { writes, structure, span: where } = events[furthest.event];
    const lack = writes ? "room for this send in" : "a fitting message for this read in";
    throw new InputError(
      `no order of the events has ${lack} \`${medium.structures[structure!].name}\``,
      where,
    );
  }
  const writes = new Map(run.map(({ event, write }) => [event, write]));
  const isForced = events.every(
    (event) => event.structure === undefined || event.writes || isSole(event),
  );
  const doubt = (isForced ? undefined : search(writes))?.find(
    ({ event, write }) => writes.get(event) !== write,
  );
  if (doubt !== undefined) {
    const { structure, span: where } = events[doubt.event];
    const message = `more than one message in \`${medium.structures[structure!].name}\` could be meant here`;
    throw new InputError(message, where, "give the messages different symbols");
  }
  const ranks = new Map(run.map(({ event }, at) => [event, at]));
  const partners: number[] = [];
  run.forEach(({ write }, at) => {
    if (write !== undefined) partners[(partners[at] = ranks.get(write)!)] = at;
  });
  return run.map(({ event }, at): Event => {
    const { process, label, structure, writes: isWrite } = events[event];
    return { process, label, structure, writes: isWrite, partner: partners[at] };
  });
}
