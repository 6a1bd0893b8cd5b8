import { getOrCreate, Interner, type Meter } from "@myriad/core";
import type { Flow, Message } from "./model/index.js";

/** By message, a bit for each message that may follow it. A message that cannot occur has no row. */
type Rows = ReadonlyMap<number, bigint>;

const bit = (message: number): bigint => 1n << BigInt(message);

/**
 * Numbered flows, each of which says what subwords of length one and two a channel may have. Many
 * control states share few flows, so every operation is computed once.
 */
export class Flows {
  static readonly EMPTY = 0;
  readonly messages = new Interner<Message>();
  private readonly flows: { rows: Rows; results: Map<string | number, number> }[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(private readonly meter: Meter) {
    this.number([]);
  }

  /** The messages that may be in the channel. */
  offered(flow: number): Iterable<number> {
    return this.flows[flow].rows.keys();
  }

  afterSend(flow: number, message: number): number {
    return this.derive(flow, `!${message}`, (rows) => [
      [message, 0n],
      ...[...rows].map(([older, row]): [number, bigint] => [older, row | bit(message)]),
    ]);
  }

  afterReceive(flow: number, message: number): number {
    return this.derive(flow, `?${message}`, (rows) => {
      const left = rows.get(message)!;
      return [...rows]
        .filter(([other]) => (left & bit(other)) !== 0n)
        .map(([other, row]) => [other, row & left]);
    });
  }

  join(flow: number, other: number): number {
    if (flow === other) return flow;
    return this.derive(flow, other, (rows) => [
      ...rows,
      ...[...this.flows[other].rows].map(([message, row]): [number, bigint] => [
        message,
        row | (rows.get(message) ?? 0n),
      ]),
    ]);
  }

  allows(flow: number, word: readonly number[]): boolean {
    const { rows } = this.flows[flow];
    let behind = 0n;
    for (let at = word.length - 1; at >= 0; at--) {
      const row = rows.get(word[at]);
      if (row === undefined || (row & behind) !== behind) return false;
      behind |= bit(word[at]);
    }
    return true;
  }

  spell(flow: number): Flow {
    const { rows } = this.flows[flow];
    const { keys } = this.messages;
    this.meter.tick(rows.size);
    return [...rows].map(([message, row]) => [
      keys[message],
      [...rows.keys()].filter((other) => (row & bit(other)) !== 0n).map((other) => keys[other]),
    ]);
  }

  private derive(
    flow: number,
    operation: string | number,
    compute: (rows: Rows) => [number, bigint][],
  ): number {
    const { rows, results } = this.flows[flow];
    return getOrCreate(results, operation, () => this.number(compute(rows)));
  }

  /** Of two rows for one message, the later counts. */
  private number(entries: [number, bigint][]): number {
    this.meter.tick(1 + (entries.length >> 1));
    const sorted = [...new Map(entries)].sort(([a], [b]) => a - b);
    const key = sorted.map(([message, row]) => `${message}:${row.toString(32)}`).join();
    return getOrCreate(
      this.numbers,
      key,
      () => this.flows.push({ rows: new Map(sorted), results: new Map() }) - 1,
    );
  }
}
