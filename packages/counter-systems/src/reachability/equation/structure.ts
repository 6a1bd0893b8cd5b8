import { type Meter, range } from "@myriad/core";
import { add, forEachEntry, plus } from "../../analysis/vectors.js";
import type { Count, Net } from "../../model/net.js";

/** Some places, the rules that mark them, and those that may leave them empty. */
export interface Trap {
  readonly places: number[];
  /** Absent if a place is marked from the start. */
  readonly marking?: number[];
  readonly emptying: number[];
}

/** Some places, the rules that need more of them than there is, and the other rules that feed them. */
export interface Siphon {
  readonly places: number[];
  readonly waiting: number[];
  readonly feeding: number[];
}

/** Finds what the state equation overlooks about the order of firings. */
export class Structure {
  /** For each place, a number that it never falls below. */
  readonly floors: Count[];
  /** For each rule, the places that it leaves marked, lowers, and needs more of than there is at first. */
  private readonly outputs: number[][];
  private readonly lacking: number[][];
  /** For each place, the rules that do those things to it, and those that raise it. */
  private readonly markers: number[][];
  private readonly takers: number[][];
  private readonly waiters: number[][];
  readonly feeders: number[][];
  private readonly lowered: number[][];
  private readonly raised: number[][];

  constructor(
    private readonly net: Net,
    private readonly meter: Meter,
  ) {
    const { places, rules } = net;
    const lists = (items: readonly unknown[]): number[][] => items.map(() => []);
    [this.outputs, this.lacking, this.lowered, this.raised] = [rules, rules, rules, rules].map(
      lists,
    );
    [this.markers, this.takers, this.waiters, this.feeders] = [places, places, places, places].map(
      lists,
    );
    this.floors = places.map(({ least }) => least);
    rules.forEach(({ needs, delta }, rule) => {
      meter.tick(1 + (needs.length >> 1));
      const link = (byRule: number[][], byPlace: number[][], place: number): unknown => [
        byRule[rule].push(place),
        byPlace[place].push(rule),
      ];
      forEachEntry(add(needs, delta), (place) => link(this.outputs, this.markers, place));
      forEachEntry(
        needs,
        (place, count) => count > places[place].least && link(this.lacking, this.waiters, place),
      );
      let need = 0;
      forEachEntry(delta, (place, change) => {
        if (change > 0) return link(this.raised, this.feeders, place);
        while (needs[need] !== place) need += 2;
        const left = plus(needs[need + 1], change);
        if (left < this.floors[place]) this.floors[place] = left;
        return link(this.lowered, this.takers, place);
      });
    });
  }

  /** A trap that a solution marks and leaves empty. One that no rule at all empties is preferred. */
  trap(isEmpty: (place: number) => boolean, used: ReadonlySet<number>): Trap | undefined {
    const empty = range(this.net.places.length).filter(isEmpty);
    const isMarked = (place: number): boolean => this.net.places[place].least > 0;
    const isVisited = (place: number): boolean =>
      isMarked(place) || this.markers[place].some((rule) => used.has(rule));
    const loose = this.largestTrap(empty.filter(isVisited), (rule) => used.has(rule));
    if (loose.size === 0) return undefined;
    const strict = this.largestTrap(empty, () => true);
    const isStrict = [...strict].some(isVisited);
    const within = isStrict ? strict : loose;
    const places = new Set([[...within].find(isMarked) ?? [...within].find(isVisited)!]);
    const keeps = (rule: number): boolean => this.outputs[rule].some((place) => places.has(place));
    for (const place of places) {
      for (const rule of this.takers[place]) {
        if ((isStrict || used.has(rule)) && !keeps(rule))
          places.add(this.outputs[rule].find((one) => within.has(one))!);
      }
    }
    const around = (rules: number[][]): number[] => [
      ...new Set([...places].flatMap((place) => rules[place])),
    ];
    return {
      places: [...places],
      marking: [...places].some(isMarked) ? undefined : around(this.markers),
      emptying: around(this.takers).filter((rule) => !keeps(rule)),
    };
  }

  /** Those of some rules that lack tokens which the rest of them never bring, and the places that do get some. */
  stuck(used: ReadonlySet<number>): { rules: number[]; fed: ReadonlySet<number> } {
    const fed = new Set<number>();
    const missing = new Map([...used].map((rule) => [rule, this.lacking[rule].length]));
    const ready = [...used].filter((rule) => missing.get(rule) === 0);
    for (const rule of ready) {
      for (const place of this.raised[rule].filter((one) => !fed.has(one))) {
        fed.add(place);
        this.meter.tick(1 + (this.waiters[place].length >> 3));
        for (const other of this.waiters[place]) {
          if (used.has(other) && missing.set(other, missing.get(other)! - 1).get(other) === 0)
            ready.push(other);
        }
      }
    }
    return { rules: [...used].filter((rule) => missing.get(rule)! > 0), fed };
  }

  /** Siphons that a solution draws on, but never feeds. */
  siphons(used: ReadonlySet<number>): Siphon[] {
    const { rules, fed } = this.stuck(used);
    const stuck = new Set(rules);
    const found: Siphon[] = [];
    const blocker = (rule: number): number => this.lacking[rule].find((place) => !fed.has(place))!;
    for (const first of stuck) {
      const places = new Set([blocker(first)]);
      const waits = (rule: number): boolean =>
        this.lacking[rule].some((place) => places.has(place));
      for (const place of places)
        for (const rule of this.feeders[place])
          if (used.has(rule) && !waits(rule)) places.add(blocker(rule));
      const around = (rules: number[][]): number[] => [
        ...new Set([...places].flatMap((place) => rules[place])),
      ];
      const waiting = around(this.waiters);
      this.meter.tick(waiting.length);
      for (const rule of waiting) stuck.delete(rule);
      found.push({
        places: [...places],
        waiting,
        feeding: around(this.feeders).filter((rule) => !waits(rule)),
      });
    }
    return found;
  }

  private largestTrap(
    candidates: readonly number[],
    counts: (rule: number) => boolean,
  ): Set<number> {
    const places = new Set(candidates);
    const outlets = new Int32Array(this.net.rules.length);
    let work = outlets.length >> 6;
    for (const place of candidates) {
      for (const rule of this.markers[place]) outlets[rule]++;
      work += this.markers[place].length;
    }
    const leaking = candidates.filter((place) =>
      this.takers[place].some((rule) => outlets[rule] === 0 && counts(rule)),
    );
    for (const place of leaking) {
      if (!places.delete(place)) continue;
      for (const rule of this.markers[place])
        if (--outlets[rule] === 0 && counts(rule))
          for (const one of this.lowered[rule]) leaking.push(one);
    }
    this.meter.tick(1 + (candidates.length >> 2) + (work >> 4));
    return places;
  }
}
