import { Interner, type Meter, range } from "@myriad/core";
import { embedsAsMultiset, embedsAsSequence } from "./embedding.js";
import { countsAfter, shares } from "./gainy.js";
import { isAnonymous } from "./scale.js";
import type { Move, Relation, ThreadSystem } from "./system.js";
import { NO_THREADS, type Option, ThreadSets } from "./thread-sets.js";

/** A state of a `ThreadSystem` with its values forgotten. Numbers of values may be `Infinity`. */
export interface Configuration {
  readonly control: number;
  /** The set of threads that need no value. */
  readonly free: number;
  /**
   * A set of threads and the number of values that have just these, in turn. With an order each
   * number is 1, and the values rise. Without one, the sets rise.
   */
  readonly classes: readonly number[];
  readonly counts: readonly number[];
  /** Equal for equal configurations, and only for those. */
  readonly key: string;
  readonly size: number;
  /** The threads, counted in a few groups. It rules out most comparisons. */
  readonly tally: readonly number[];
}

/** So many values of the class at index `from` go on with a set. The step's value is from -1. */
export type Flow = readonly [from: number, set: number, count: number];

export interface Step {
  readonly move: Move;
  /** The index in `classes` of the class that gives the step's value, or of the one after a new value. */
  readonly place: number;
  readonly isNew: boolean;
  readonly flows: readonly Flow[];
  readonly to: Configuration;
}

interface Draft {
  readonly store: bigint;
  readonly free: bigint;
  readonly flows: readonly Flow[];
}

const GROUPS = 16;
const BLANK: Draft = { store: 0n, free: 0n, flows: [] };

/** The configurations of a system, their steps, and the well-quasi-order that the steps respect. */
export class Space {
  readonly sets: ThreadSets;
  readonly controls = new Interner<string>();
  readonly isOrdered: boolean;

  constructor(
    readonly system: ThreadSystem,
    private readonly meter: Meter,
  ) {
    this.sets = new ThreadSets(system, meter);
    this.isOrdered = system.scale.isOrdered;
  }

  configuration(
    control: number,
    free: number,
    given: readonly Flow[],
    counts: readonly number[],
  ): Configuration {
    const classes: number[] = [];
    const tally = Array<number>(GROUPS).fill(0);
    for (const thread of this.sets.threadsIn(free)) tally[thread % GROUPS]++;
    for (const [, set, count] of this.isOrdered ? given : given.toSorted((a, b) => a[1] - b[1])) {
      if (set === NO_THREADS) continue;
      if (!this.isOrdered && classes.at(-2) === set) classes[classes.length - 1] += count;
      else classes.push(set, count);
      for (const thread of this.sets.threadsIn(set)) tally[thread % GROUPS] += count;
    }
    const size = [...tally, ...counts].reduce((sum, count) => sum + count);
    const key = `${control} ${free} ${classes} ${counts}`;
    return { control, free, classes, counts, key, size, tally };
  }

  initial(): Configuration[] {
    const { controls, obligation } = this.system.start;
    return controls.flatMap((control) =>
      this.sets
        .meeting(obligation)
        .map(({ free }) =>
          this.configuration(
            this.controls.intern(control),
            this.sets.numberOf(free),
            [],
            this.system.initialCounts,
          ),
        ),
    );
  }

  owes({ free, classes }: Configuration): boolean {
    return this.sets.owes(free) || classes.some((set, at) => at % 2 === 0 && this.sets.owes(set));
  }

  /** Whether a finite word may end here. */
  accepts(one: Configuration): boolean {
    return !this.owes(one) && this.system.mayEnd(this.controls.keys[one.control], one.counts);
  }

  /** The acceptance conditions on infinite words that a step does not meet. */
  misses(from: Configuration, { move }: Step): bigint {
    return this.owes(from) ? move.misses | 1n : move.misses;
  }

  /** The order, the controls aside. */
  embeds(smaller: Configuration, larger: Configuration): boolean {
    if (smaller.size > larger.size) return false;
    for (let at = 0; at < GROUPS; at++) if (smaller.tally[at] > larger.tally[at]) return false;
    this.meter.tick();
    return (
      smaller.counts.every((count, at) => count <= larger.counts[at]) &&
      this.sets.isSubset(smaller.free, larger.free) &&
      (this.isOrdered ? embedsAsSequence : embedsAsMultiset)(
        smaller.classes,
        larger.classes,
        this.sets,
      )
    );
  }

  /** Every step of a run from here or from above leads to one of these, or above it. */
  steps(from: Configuration): Step[] {
    const { sets, meter } = this;
    const steps: Step[] = [];
    for (const move of this.system.moves(this.controls.keys[from.control])) {
      meter.tick();
      const starts = this.extend(
        this.extend([BLANK], sets.meeting(move.duties)),
        sets.options(from.free, move.scene),
      );
      if (starts.length === 0) continue;
      const results = move.counting.reduce(
        (all, counting) => all.flatMap((counts) => countsAfter(counts, counting, meter)),
        [from.counts],
      );
      if (results.length === 0) continue;
      const control = this.controls.intern(move.to);
      for (const [place, isNew] of this.placesFor(from, move)) {
        for (const draft of this.drafts(from, move, starts, place, isNew)) {
          const [free, stored] = [sets.numberOf(draft.free), sets.numberOf(draft.store)];
          const after = draft.flows.findIndex(([index]) => index >= place);
          const flows = draft.flows.toSpliced(after < 0 ? Infinity : after, 0, [-1, stored, 1]);
          for (const counts of results) {
            meter.tick(4 + flows.length);
            const to = this.configuration(control, free, flows, counts);
            steps.push({ move, place, isNew, flows, to });
          }
        }
      }
    }
    return steps;
  }

  private placesFor({ classes }: Configuration, { scene }: Move): [number, isNew: boolean][] {
    const last: [number, boolean] = [classes.length, true];
    if (!isAnonymous(scene.datum)) return [last];
    const others = range(classes.length / 2).flatMap((at): [number, boolean][] =>
      (this.isOrdered ? [true, false] : [false]).map((isNew) => [2 * at, isNew]),
    );
    return [last, ...others.reverse()];
  }

  private drafts(
    { classes }: Configuration,
    { scene }: Move,
    starts: readonly Draft[],
    place: number,
    isNew: boolean,
  ): readonly Draft[] {
    let drafts = isNew
      ? starts
      : this.extend(starts, this.sets.options(classes[place], scene, "equal"));
    for (let at = 0; at < classes.length && drafts.length > 0; at += 2) {
      const count = classes[at + 1] - Number(at === place && !isNew);
      if (count === 0) continue;
      const side: Relation = this.isOrdered && at >= place ? "above" : "below";
      const relation = isAnonymous(scene.datum) ? side : undefined;
      drafts = this.distribute(drafts, at, count, this.sets.options(classes[at], scene, relation));
    }
    return drafts;
  }

  private extend(drafts: readonly Draft[], options: readonly Option[]): Draft[] {
    this.meter.tick(drafts.length * options.length);
    return drafts.flatMap(({ store, free, flows }) =>
      options.map((option) => ({ store: store | option.store, free: free | option.free, flows })),
    );
  }

  /** Values with the same threads may have to choose differently. */
  private distribute(
    drafts: readonly Draft[],
    from: number,
    count: number,
    options: readonly Option[],
  ): Draft[] {
    const results: Draft[] = [];
    for (const share of options.length === 1 ? [[count]] : shares(count, options.length)) {
      for (const draft of drafts) {
        this.meter.tick();
        let { store, free } = draft;
        const flows = [...draft.flows];
        options.forEach((option, at) => {
          if (share[at] === 0) return;
          store |= option.store;
          free |= option.free;
          flows.push([from, option.keep, share[at]]);
        });
        results.push({ store, free, flows });
      }
    }
    return results;
  }
}

/** The classes of a configuration, each flowing to itself. */
export const flowsOf = (classes: readonly number[]): Flow[] =>
  range(classes.length / 2).map((at) => [2 * at, classes[2 * at], classes[2 * at + 1]]);
