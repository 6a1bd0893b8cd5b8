import { getOrCreate } from "@myriad/core";
import type { LogRecord } from "@myriad/data-words/logs";
import { type Sighting, sightingOf } from "./violation.js";

/** Events with a name, if one is given, and with the values that are given. */
export interface Pattern {
  readonly name?: string;
  readonly values: readonly (string | undefined)[];
}

const CAPACITY = 1 << 12;
const MOST_TRIED = 100;
const MOST_FOR_A_PATTERN = 2;
const MOST_SHOWN = 6;

const column = <Item>(): Item[] => new Array<Item>(CAPACITY).fill(undefined!);

/**
 * The latest declared events, kept only to explain violations, and indexed when one needs it. They
 * are stored field by field: keeping the records would double the time spent on garbage.
 */
export class History {
  /** The number of the latest event. */
  count = 0;
  latest: LogRecord | undefined;
  private stored = 0;
  private readonly events = new Float64Array(CAPACITY);
  private readonly lines = new Float64Array(CAPACITY);
  private readonly arities = new Uint32Array(CAPACITY);
  private readonly names = column<string>();
  private readonly texts = column<string | undefined>();
  private readonly values: string[][] = [];
  /** For each name and value, the serial numbers of the stored events that have it. */
  private readonly index = new Map<string, number[]>();
  private indexedFrom = 0;
  private indexedTo = 0;

  /** @param name The record's name, if it is that of a declared event. */
  add(record: LogRecord, name: string | undefined): void {
    this.count++;
    this.latest = record;
    if (name === undefined) return;
    const slot = this.stored++ % CAPACITY;
    const { values } = record;
    this.events[slot] = this.count;
    this.lines[slot] = record.line ?? 0;
    this.arities[slot] = values.length;
    this.names[slot] = name;
    this.texts[slot] = record.text;
    for (let at = 0; at < values.length; at++) (this.values[at] ??= column())[slot] = values[at];
  }

  get current(): Sighting {
    return sightingOf(this.latest!, this.count);
  }

  /** The last few events that fit each pattern, other than event number `except`. */
  find(patterns: readonly Pattern[], except: number): Sighting[] {
    const oldest = Math.max(0, this.stored - CAPACITY);
    this.updateIndex(oldest);
    const found = new Set<number>();
    for (const { name, values } of patterns) {
      const keys = [name, ...values].filter((key) => key !== undefined);
      const lists = keys.map((key) => this.index.get(key) ?? []);
      const serials = lists.sort((left, right) => left.length - right.length)[0] ?? [];
      let wanted = MOST_FOR_A_PATTERN;
      for (let back = 1; back <= MOST_TRIED && wanted > 0 && serials.at(-back)! >= oldest; back++) {
        const slot = serials.at(-back)! % CAPACITY;
        const fits =
          this.events[slot] !== except &&
          this.names[slot] === (name ?? this.names[slot]) &&
          values.every((value, at) => value === undefined || value === this.values[at]?.[slot]);
        if (!fits) continue;
        found.add(serials.at(-back)!);
        wanted--;
      }
    }
    return [...found]
      .sort((left, right) => left - right)
      .slice(-MOST_SHOWN)
      .map((serial) => sightingOf(this.recordAt(serial), this.events[serial % CAPACITY]));
  }

  private recordAt(serial: number): LogRecord {
    const slot = serial % CAPACITY;
    const values = this.values.slice(0, this.arities[slot]).map((all) => all[slot]);
    const line = this.lines[slot] || undefined;
    return { name: this.names[slot], values, line, text: this.texts[slot] };
  }

  private updateIndex(oldest: number): void {
    if (this.indexedFrom < oldest - CAPACITY) {
      this.index.clear();
      this.indexedFrom = this.indexedTo = oldest;
    }
    for (let serial = Math.max(this.indexedTo, oldest); serial < this.stored; serial++) {
      const { name, values } = this.recordAt(serial);
      for (const key of [name, ...values]) {
        const serials = getOrCreate(this.index, key, () => []);
        if (serials.at(-1) !== serial) serials.push(serial);
      }
    }
    this.indexedTo = this.stored;
  }
}
