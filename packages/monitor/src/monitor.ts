import { InputError } from "@myriad/core";
import {
  detach,
  formatSeconds,
  isNumeral,
  type LogRecord,
  parseTime,
} from "@myriad/data-words/logs";
import { isCounting, parseQtl, parseWatches, subformulas } from "@myriad/logics";
import { AutomatonWatcher } from "./automata/automaton-watcher.js";
import { FormulaWatcher } from "./formula-watcher.js";
import { History } from "./history.js";
import { RatioWatcher } from "./ratios/ratio-watcher.js";
import { formatViolation, type Sighting, type Violation } from "./violation.js";
import type { Shard, Specification, Watcher } from "./watcher.js";

export interface MonitorOptions {
  /** Watches only one slice of the values. Every shard must be fed every event. */
  readonly shard?: Shard;
  /** Hears of the events that QTL tolerates, and that would otherwise be refused. */
  readonly onWarning?: (message: string, line: number | undefined) => void;
}

export interface Summary {
  readonly events: number;
  /** For each property, how often it was violated. */
  readonly violations: ReadonlyMap<string, number>;
  /** Declared events that never occurred, and some that occurred but are not declared. */
  readonly absent: readonly string[];
  readonly undeclared: readonly string[];
}

/** A monitor's state between two events. It survives JSON. */
export interface Snapshot {
  readonly version: 1;
  readonly fingerprint: string;
  readonly events: number;
  readonly latest?: Sighting;
  readonly time: string | null;
  readonly counts: readonly (readonly [string, number])[];
  readonly occurred: readonly boolean[];
  readonly lost: string;
  readonly watchers: readonly unknown[];
}

const NOTHING: readonly Violation[] = Object.freeze([]);

/** As text, all objects would be one value, and so would all missing ones. */
const VALUE_TYPES = new Set(["string", "number", "bigint", "boolean"]);

const MOST_KEPT = 20;
const MOST_UNDECLARED = 500;

/** Whether some property has a time bound, so that events need times. */
export function needsTimes({ properties }: Specification): boolean {
  return properties.some(
    (one) =>
      "formula" in one && subformulas(one.formula).some((part) => "bound" in part && part.bound),
  );
}

/** Checks events as they come. Memory follows the values that can still matter. */
export class Monitor {
  private readonly history = new History();
  private readonly watchers: readonly Watcher[];
  private readonly typesByName = new Map<string, number[]>();
  private readonly arities: readonly number[];
  private readonly numeric: readonly number[][];
  private readonly timed: boolean;
  private readonly undeclared = new Set<string>();
  private readonly earliest: Violation[] = [];
  private counts: Map<string, number>;
  private occurred: boolean[];
  private fresh: Violation[] | undefined;
  private time: bigint | undefined;
  /** The sum of the steps by which the time of a QTL log has run backwards. */
  private lost = 0n;
  private finished = false;

  /** @throws InputError if a property cannot be sharded. */
  constructor(
    readonly specification: Specification,
    private readonly options: MonitorOptions = {},
  ) {
    const { events, properties, dialect } = specification;
    const { shard } = options;
    if (
      shard &&
      !(
        Number.isInteger(shard.index + shard.count) &&
        shard.index >= 1 &&
        shard.index <= shard.count
      )
    ) {
      throw new RangeError("the shard's index must be a whole number from 1 to its count");
    }
    if (properties.length === 0) throw new InputError("there is no property to watch");
    const report = (violation: Violation): void => this.note(violation);
    const surroundings = { specification, history: this.history, shard, report };
    this.watchers = properties.map((property) =>
      "formula" in property
        ? new (isCounting(property.formula) ? RatioWatcher : FormulaWatcher)(property, surroundings)
        : "language" in property
          ? property.watcher(surroundings)
          : new AutomatonWatcher(property, surroundings),
    );
    events.forEach(({ name }, type) =>
      this.typesByName.set(name, [...(this.typesByName.get(name) ?? []), type]),
    );
    const places = this.watchers.flatMap((watcher) => watcher.numeric);
    this.numeric = events.map((_, type) => [
      ...new Set(places.flatMap(([one, at]) => (one === type ? at : []))),
    ]);
    this.arities = events.map(({ parameters }) => parameters.length);
    this.occurred = events.map(() => false);
    this.counts = new Map(properties.map(({ name }) => [name, 0]));
    this.timed = dialect !== "qtl" && needsTimes(specification);
  }

  /**
   * Takes one event, and returns the violations that it makes certain.
   *
   * @param time Seconds, a date, or a time stamp as a log would spell it.
   * @throws InputError for an event that cannot be used. The monitor is then as before.
   */
  feed(
    name: string,
    values: readonly (string | number | bigint | boolean)[] = [],
    time?: number | bigint | string | Date,
  ): readonly Violation[] {
    if (!Array.isArray(values) || !values.every((value) => VALUE_TYPES.has(typeof value)))
      throw new InputError(
        `the values of \`${name}\` must be a list of strings, numbers or Booleans`,
      );
    const stamp = time instanceof Date ? time.toJSON() : time;
    const ticks = stamp === undefined ? undefined : parseTime(`${stamp}`);
    if (stamp !== undefined && ticks === undefined)
      throw new InputError(`\`${time}\` is not a time`);
    return this.feedRecord({ name, values: values.map(String), time: ticks });
  }

  /** As `feed`, for what a `LogReader` gives. */
  feedRecord(record: LogRecord): readonly Violation[] {
    if (this.finished) throw new Error("the monitor has finished");
    const { values, time } = record;
    if (time === undefined) {
      if (this.timed)
        throw new InputError("this event has no time, but a property has a time bound");
    } else if (this.time !== undefined && time < this.time) {
      this.setClockBack(this.time - time, record);
    }
    const type = this.typeOf(record);
    this.time = time ?? this.time;
    this.history.add(record, type < 0 ? undefined : this.specification.events[type].name);
    const clock = this.lost === 0n ? (this.time ?? 0n) : this.time! + this.lost;
    for (const watcher of this.watchers) watcher.step(type, values, clock);
    return this.takeFresh();
  }

  /**
   * Ends the log, and returns the violations that this makes certain, such as an unmet `F`. If the
   * log is open-ended they are only pending, and are not counted.
   */
  finish({ openEnded = false } = {}): readonly Violation[] {
    if (this.finished) return NOTHING;
    this.finished = true;
    const open = this.watchers.flatMap((watcher) => watcher.finish());
    open.sort((left, right) => left.event - right.event);
    if (openEnded) return open.map((violation) => ({ ...violation, settledBy: undefined }));
    for (const violation of open) this.note(violation);
    return this.takeFresh();
  }

  /** Finishes, and throws an error that lists the first violations if there were any. */
  assertHolds(): void {
    this.finish();
    const total = [...this.counts.values()].reduce((sum, count) => sum + count);
    if (total === 0) return;
    const lines = this.earliest.map((violation) => formatViolation(violation));
    throw new Error([`${total} violation${total === 1 ? "" : "s"}`, ...lines].join("\n"));
  }

  get summary(): Summary {
    const { events } = this.specification;
    return {
      events: this.history.count,
      violations: new Map(this.counts),
      absent: events.filter((_, type) => !this.occurred[type]).map(({ name }) => name),
      undeclared: [...this.undeclared],
    };
  }

  snapshot(): Snapshot {
    if (this.finished) throw new Error("the monitor has finished");
    return {
      version: 1,
      fingerprint: this.fingerprint,
      events: this.history.count,
      latest: this.history.latest && this.history.current,
      time: this.time?.toString() ?? null,
      counts: [...this.counts],
      occurred: [...this.occurred],
      lost: `${this.lost}`,
      watchers: this.watchers.map((watcher) => watcher.save()),
    };
  }

  /** Continues from a snapshot. @throws InputError if it is of other properties or another shard. */
  restore(snapshot: Snapshot): void {
    if (this.history.count > 0) throw new Error("only a new monitor can be restored");
    if (snapshot.version !== 1) throw new InputError("the state was saved by another version");
    if (snapshot.fingerprint !== this.fingerprint) {
      throw new InputError("the state was saved for other properties or another shard");
    }
    this.history.count = snapshot.events;
    this.history.latest = snapshot.latest && { ...snapshot.latest, name: "", values: [] };
    this.time = snapshot.time === null ? undefined : BigInt(snapshot.time);
    this.counts = new Map(snapshot.counts);
    this.occurred = [...snapshot.occurred];
    this.lost = BigInt(snapshot.lost);
    this.watchers.forEach((watcher, at) => watcher.restore(snapshot.watchers[at]));
  }

  private get fingerprint(): string {
    const { events, properties, dialect = "myr" } = this.specification;
    return JSON.stringify([events, properties, dialect, this.options.shard]);
  }

  private typeOf(record: LogRecord): number {
    const { name, values } = record;
    const types = this.typesByName.get(name);
    if (types === undefined) {
      if (this.undeclared.size < MOST_UNDECLARED) this.undeclared.add(detach(name));
      return -1;
    }
    let type = -1;
    for (const one of types) if (this.arities[one] === values.length) type = one;
    if (type < 0) {
      this.object(
        record,
        `\`${name}\` carries ${this.arities[types[0]]} value(s), not ${values.length}`,
        "it matches nothing",
      );
    } else {
      for (const at of this.numeric[type]) {
        if (isNumeral(values[at])) continue;
        const parameter = this.specification.events[type].parameters[at];
        const complaint = `\`${parameter}\` is compared by order, but \`${values[at]}\` is not a number`;
        this.object(record, complaint, "the comparison is false");
      }
      this.occurred[type] = true;
    }
    return type;
  }

  private setClockBack(ticks: bigint, record: LogRecord): void {
    const complaint = `the time runs backwards, by ${formatSeconds(ticks)} s`;
    this.object(record, complaint, "no time is taken to pass");
    this.lost += ticks;
  }

  /** Refuses an event, except in QTL, whose published logs have such faults. */
  private object({ line }: LogRecord, complaint: string, consequence: string): void {
    if (this.specification.dialect !== "qtl") throw new InputError(complaint);
    this.options.onWarning?.(`${complaint}; ${consequence}`, line);
  }

  private note(violation: Violation): void {
    (this.fresh ??= []).push(violation);
    this.counts.set(violation.property, this.counts.get(violation.property)! + 1);
    if (this.earliest.length < MOST_KEPT) this.earliest.push(violation);
  }

  private takeFresh(): readonly Violation[] {
    const { fresh = NOTHING } = this;
    this.fresh = undefined;
    return fresh;
  }
}

/**
 * A monitor for `events`, `ltl` and `watch` statements, or for QTL.
 *
 * @throws InputError
 */
export function createMonitor(
  text: string,
  options: MonitorOptions & Pick<Specification, "dialect"> = {},
): Monitor {
  const { dialect = "myr" } = options;
  const { events, properties } = dialect === "qtl" ? parseQtl(text) : parseWatches(text);
  return new Monitor({ events, properties, dialect }, options);
}
