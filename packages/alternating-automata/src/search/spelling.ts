import { getOrCreate, type Meter } from "@myriad/core";
import {
  compareValues,
  type DataEvent,
  type DataValue,
  unusedValues,
  valuesBetween,
  type Word,
} from "@myriad/data-words";
import { isAnonymous } from "../model/scale.js";
import type { Space, Step } from "../model/space.js";
import { NO_THREADS } from "../model/thread-sets.js";

/** Follows steps with real values. A class of "any number" has only those that the word has shown. */
export class Speller {
  /** The values of each class, at its index in `classes`. */
  private pools: DataValue[][] = [];
  private readonly unused: () => number;

  constructor(
    private readonly space: Space,
    private readonly meter: Meter,
  ) {
    this.unused = unusedValues(space.system.scale.known);
  }

  spell(steps: readonly Step[]): Word {
    return steps.flatMap((step) => this.take(step) ?? []);
  }

  private take(step: Step): DataEvent | undefined {
    this.meter.tick(1 + step.flows.length);
    const value = this.valueOf(step);
    const pools: DataValue[][] = [];
    const bySet = new Map<number, DataValue[]>();
    for (const [from, set, count] of step.flows) {
      const values = from < 0 ? [value!] : this.pools[from].splice(0, count);
      if (set === NO_THREADS) continue;
      if (this.space.isOrdered) pools.push(values, []);
      else getOrCreate(bySet, set, () => []).push(...values);
    }
    this.pools = this.space.isOrdered
      ? pools
      : step.to.classes.map((set, at) => (at % 2 === 0 ? bySet.get(set)! : []));
    const { letter } = step.move.scene;
    if (letter === undefined) return undefined;
    const { name, parameters } = this.space.system.events[letter.event];
    return { name, values: parameters.map(() => value!) };
  }

  private valueOf({ move, place, isNew }: Step): DataValue | undefined {
    const { datum } = move.scene;
    const { known } = this.space.system.scale;
    if (!isAnonymous(datum)) return datum === null ? undefined : known[(datum as number) - 1];
    const old = isNew ? undefined : this.pools[place].shift();
    if (old !== undefined || !this.space.isOrdered) return old ?? this.unused();
    const region = Math.floor(datum);
    const sorted = (...bounds: (DataValue | undefined)[]): DataValue[] =>
      bounds.filter((bound) => bound !== undefined).sort(compareValues);
    const low = sorted(known[region - 1], this.pools[place - 2]?.[0]).at(-1);
    const high = sorted(known[region], this.pools[place]?.[0]).at(0);
    return valuesBetween(low, high, 1)[0];
  }
}
