import { getOrCreate, InputError, PriorityQueue, range, type Span } from "@myriad/core";
import {
  type Action,
  type Architecture,
  type Behaviour,
  lineOf,
} from "@myriad/underapproximation/model";

/** An event of a `behaviour`. Without a symbol it goes with any. */
export interface WrittenEvent extends Action {
  readonly symbol?: string;
  readonly span: Span;
}

/** The writes and the reads that can meet, each in the order of their line. */
type Pool = Record<"writes" | "reads", number[]>;

function poolsOf(events: readonly WrittenEvent[], { structures }: Architecture): Pool[] {
  const pools = new Map<string, Pool>();
  events.forEach(({ structure, writes, symbol }, at) => {
    if (structure === undefined) return;
    const key = `${structure} ${structures[structure].kind === "bag" ? symbol : ""}`;
    getOrCreate(pools, key, (): Pool => ({ writes: [], reads: [] }))[
      writes ? "writes" : "reads"
    ].push(at);
  });
  return [...pools.values()];
}

/** A bag is taken to deliver the oldest copy, which works whenever any choice does. */
function partnersOf(
  events: readonly WrittenEvent[],
  pools: readonly Pool[],
  { structures }: Architecture,
): number[] {
  const partners: number[] = [];
  for (const { writes, reads } of pools) {
    const held: number[] = [];
    let pushed = 0;
    reads.forEach((read, rank) => {
      const { structure, symbol, span } = events[read];
      const { kind, name } = structures[structure!];
      while (writes[pushed] < read) held.push(writes[pushed++]);
      const write = kind === "stack" ? held.pop() : writes[rank];
      if (write === undefined)
        throw new InputError(`no write to \`${name}\` is left for this read`, span);
      const written = events[write].symbol;
      if (symbol !== undefined && written !== undefined && symbol !== written)
        throw new InputError(
          `the ${kind} \`${name}\` delivers \`${written}\` here, not \`${symbol}\``,
          span,
        );
      [partners[read], partners[write]] = [write, read];
    });
  }
  return partners;
}

/** A run that keeps to the written order where it can, and for each event the last before it on each line. */
function schedule(
  events: readonly WrittenEvent[],
  partners: readonly number[],
  architecture: Architecture,
): { order: number[]; pasts: number[][] } {
  const lineAt = (at: number): number => lineOf(architecture, events[at].process);
  const lines = architecture.processes.map((): number[] => []);
  const causes = events.map(({ structure, writes }, at) => [
    ...lines[lineAt(at)].slice(-1),
    ...(lines[lineAt(at)].push(at) && structure !== undefined && !writes ? [partners[at]] : []),
  ]);
  const effects = events.map((): number[] => []);
  causes.forEach((own, at) => own.forEach((cause) => effects[cause].push(at)));
  const waiting = causes.map(({ length }) => length);
  const ready = new PriorityQueue<number>();
  waiting.forEach((count, at) => count === 0 && ready.push(at, at));
  const [order, pasts]: [number[], number[][]] = [[], []];
  for (let at; (at = ready.pop()) !== undefined;) {
    const before = causes[at].map((cause) => pasts[cause]);
    order.push(at);
    pasts[at] = range(lines.length)
      .map((line) => Math.max(-1, ...before.map((past) => past[line])))
      .with(lineAt(at), at);
    for (const effect of effects[at]) if (--waiting[effect] === 0) ready.push(effect, effect);
  }
  const stuck = waiting.findIndex((count) => count > 0);
  if (stuck >= 0)
    throw new InputError(
      "this read waits for a write that can only come after it",
      events[stuck].span,
    );
  return { order, pasts };
}

/** The graph of some written events. @throws InputError unless their symbols allow exactly one. */
export function matched(events: readonly WrittenEvent[], architecture: Architecture): Behaviour {
  const pools = poolsOf(events, architecture);
  const partners = partnersOf(events, pools, architecture);
  const { order, pasts } = schedule(events, partners, architecture);
  for (const { writes, reads } of pools) {
    reads.forEach((read, rank) => {
      const { process, structure, symbol, span } = events[read];
      const [{ kind, name }, rival] = [architecture.structures[structure!], writes[rank + 1]];
      if (
        kind !== "bag" ||
        rival === undefined ||
        pasts[rival][lineOf(architecture, process)] >= read
      )
        return;
      const message = `more than one \`${symbol}\` in \`${name}\` could be meant here`;
      throw new InputError(message, span, "give the items different symbols");
    });
  }
  const places: number[] = [];
  order.forEach((event, at) => (places[event] = at));
  return order.map((at) => {
    const { process, label, structure, writes } = events[at];
    return { process, label, structure, writes, partner: places[partners[at]] };
  });
}
