import { getOrCreate, type Meter, TRUE } from "@myriad/core";
import { forEachEntry } from "../../analysis/vectors.js";
import { type Requirement, requirementsOf } from "../../model/conditions.js";
import type { Net } from "../../model/net.js";

/** What an event asks of the place on one level, and what it adds there. */
export interface Touch {
  readonly level: number;
  low: number;
  high: number;
  change: number;
}

/** A touch and all those below it. Events that end alike share their links, and so their results. */
export interface Link extends Readonly<Touch> {
  readonly id: number;
  readonly next: Link | undefined;
}

export interface Event {
  readonly rule: number;
  readonly first: Link;
  /** Once it can fire, it can for ever, and adds tokens each time. */
  readonly isEndless: boolean;
}

/** Changes nothing, but has every level below it saturated. */
export const IDENTITY: Link = { id: 1, level: -1, low: 0, high: 0, change: 0, next: undefined };

export class Touches {
  private readonly byLevel = new Map<number, Touch>();

  constructor(private readonly levelOf: readonly number[]) {}

  get all(): Touch[] {
    return [...this.byLevel.values()];
  }

  at(place: number): Touch {
    const level = this.levelOf[place];
    return getOrCreate(this.byLevel, level, () => ({ level, low: 0, high: Infinity, change: 0 }));
  }

  limit(place: number, low: number, high: number): void {
    const touch = this.at(place);
    [touch.low, touch.high] = [Math.max(touch.low, low), Math.min(touch.high, high)];
  }
}

export class Links {
  private readonly known = new Map<string, Link>();

  chain(touches: readonly Touch[]): Link | undefined {
    let next: Link | undefined;
    for (const { level, low, high, change } of touches.toSorted((a, b) => a.level - b.level)) {
      const link = { id: this.known.size + 2, level, low, high, change, next };
      next = getOrCreate(this.known, `${level} ${low} ${high} ${change} ${next?.id}`, () => link);
    }
    return next;
  }
}

const UNGUARDED: readonly Requirement[] = [{ lower: [], upper: [], mixed: [] }];

/** Each way for each rule to fire, or `undefined` if a guard compares several places. */
export function touchesOf(
  net: Net,
  levelOf: readonly number[],
  meter: Meter,
): [rule: number, touches: Touch[]][] | undefined {
  const ways: [number, Touch[]][] = [];
  for (const [rule, { needs, delta, guard = TRUE }] of net.rules.entries()) {
    meter.tick(2 + needs.length + delta.length);
    for (const { lower, upper, mixed } of guard === TRUE
      ? UNGUARDED
      : requirementsOf(guard, meter)) {
      if (mixed.length > 0 || [...lower, ...upper].some(({ sum }) => sum.length > 2))
        return undefined;
      const touches = new Touches(levelOf);
      forEachEntry(needs, (place, count) => touches.limit(place, count as number, Infinity));
      forEachEntry(delta, (place, change) => (touches.at(place).change = change as number));
      for (const { sum, bound } of lower)
        touches.limit(sum[0] as number, Math.ceil(Number(bound) / Number(sum[1])), Infinity);
      for (const { sum, bound } of upper)
        touches.limit(sum[0] as number, 0, Math.floor(Number(bound) / Number(sum[1])));
      ways.push([rule, touches.all]);
    }
  }
  return ways;
}

export const reversed = ({ level, low, high, change }: Touch): Touch => ({
  level,
  low: low + change,
  high: high + change,
  change: 0 - change,
});
