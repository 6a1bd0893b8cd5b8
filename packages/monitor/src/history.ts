import { getOrCreate } from "@myriad/core";
import type { LogRecord } from "@myriad/data-words/logs";
import { type Sighting, sightingOf } from "./violation.js";

/** Events with a name, if one is given, and with the values that are given. */
export interface Pattern {
  readonly name?: string;
  readonly values: readonly (string | undefined)[];
}

const MOST_TRIED = 100;
const MOST_FOR_A_PATTERN = 2;
const MOST_SHOWN = 6;

/** The latest events, kept only to explain violations. It is indexed when one needs it. */
export class History {
  /** The number of the latest event. */
  count = 0;
  latest: LogRecord | undefined;
  private readonly ring: (LogRecord | undefined)[];
  private readonly index = new Map<string, number[]>();
  private indexedFrom = 0;
  private indexedTo = 0;

  constructor(private readonly capacity: number) {
    this.ring = new Array<LogRecord | undefined>(capacity).fill(undefined);
  }

  add(record: LogRecord): void {
    this.ring[++this.count % this.capacity] = this.latest = record;
  }

  get current(): Sighting {
    return sightingOf(this.latest!, this.count);
  }

  /** The last few events that fit each pattern, other than event number `except`. */
  find(patterns: readonly Pattern[], except: number): Sighting[] {
    const { ring, capacity, count, index } = this;
    const oldest = Math.max(1, count - capacity + 1);
    if (this.indexedFrom < oldest - capacity) {
      index.clear();
      this.indexedFrom = oldest;
    }
    for (let event = Math.max(this.indexedTo + 1, oldest); event <= count; event++) {
      const record = ring[event % capacity];
      for (const key of record ? new Set([record.name, ...record.values]) : []) {
        getOrCreate(index, key, () => []).push(event);
      }
    }
    this.indexedTo = count;
    const found = new Set<number>();
    for (const { name, values } of patterns) {
      const lists = [name, ...values].flatMap((key) =>
        key === undefined ? [] : [index.get(key) ?? []],
      );
      const events = lists.sort((left, right) => left.length - right.length)[0] ?? [];
      const fitting = events.slice(-MOST_TRIED).filter((event) => {
        const record = ring[event % capacity]!;
        return (
          event >= oldest &&
          event !== except &&
          record.name === (name ?? record.name) &&
          values.every((value, at) => value === undefined || value === record.values[at])
        );
      });
      for (const event of fitting.slice(-MOST_FOR_A_PATTERN)) found.add(event);
    }
    const chosen = [...found].sort((left, right) => left - right).slice(-MOST_SHOWN);
    return chosen.map((event) => sightingOf(ring[event % capacity]!, event));
  }
}
