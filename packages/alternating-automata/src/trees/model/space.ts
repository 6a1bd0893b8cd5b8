import { getOrCreate, type Meter, range } from "@myriad/core";
import { signatureOf } from "@myriad/register-automata/model";
import { embedsAsMultiset } from "../../model/embedding.js";
import type { Extent } from "./claims.js";
import { destination, GainySteps } from "./gainy.js";
import { Survey } from "./survey.js";
import type { Task } from "./task.js";
import {
  LANES,
  NO_THREADS,
  NOTHING,
  obstacleAt,
  type Option,
  type Scene,
  SIDES,
  Threads,
  UNNAMED,
} from "./threads.js";

/** What a subtree and its later siblings have to meet. Smaller is easier. */
export interface Configuration {
  /** The set of the threads that hold nothing or a literal, and of the gainy automata's locations. */
  readonly free: number;
  /** Sets in rising order and their numbers of values, in turn. A number may be `Infinity`. */
  readonly classes: readonly number[];
  readonly counts: readonly number[];
  readonly key: string;
  readonly size: number;
}

/** What so many values of a class do. The latest of a list. */
export interface Pick {
  readonly set: number;
  readonly count: number;
  readonly option: Option;
  readonly earlier?: Pick;
}

export interface Move {
  readonly scene: Scene;
  /** For each side that has a node. */
  readonly children: readonly (Configuration | undefined)[];
  /** The class whose value the node has. */
  readonly source?: number;
  /** For each side, the set of the threads that hold the node's value. */
  readonly stored: readonly number[];
  readonly picks?: Pick;
}

interface Draft {
  readonly shared: bigint;
  readonly kept: readonly (readonly number[])[];
  readonly picks?: Pick;
}

/** The locations that the gainy automata go on in, and for each side their counters. */
interface Counting {
  readonly shared: bigint;
  readonly counts: readonly (readonly number[])[];
}

/** The first of the wires that stand for its locations, and the first of its counters. */
interface Counter {
  readonly steps: GainySteps;
  readonly base: number;
  readonly offset: number;
}

const SHAPES = [
  [false, false],
  [true, false],
  [false, true],
  [true, true],
];

export function withClass(
  classes: readonly number[],
  set: number,
  count: number,
): readonly number[] {
  if (set === NO_THREADS || count === 0) return classes;
  let at = 0;
  while (at < classes.length && classes[at] < set) at += 2;
  if (classes[at] === set) return classes.with(at + 1, classes[at + 1] + count);
  return classes.toSpliced(at, 0, set, count);
}

/** The items that no other is below. Smaller ones come first. */
function least<Item>(
  items: Iterable<Item>,
  leq: (smaller: Item, larger: Item) => boolean,
  meter: Meter,
): Item[] {
  let kept: Item[] = [];
  for (const item of items) {
    meter.tick(1 + (kept.length >> 2));
    if (kept.some((other) => leq(other, item))) continue;
    kept = kept.filter((other) => !leq(item, other));
    kept.push(item);
  }
  return kept;
}

/**
 * The game on configurations: one player names a node, and the other goes on at its first child or
 * next sibling. No forward thread sees both, so the two are independent.
 */
export class TreeSpace {
  readonly threads: Threads;
  readonly starts: readonly Configuration[];
  /** The first construct that was replaced by something weaker. Without one, the game is exact. */
  readonly obstacle: string | undefined;
  /** Whether a search for an infinite tree may never end. */
  readonly hasSilentCycle: boolean;
  readonly scenes: Scene[] = [];
  readonly meter: Meter;
  private readonly survey: Survey;
  private readonly counters: Counter[] = [];
  private readonly zeros: number[] = [];
  private readonly openings = new Map<number, (readonly [Scene, readonly Option[]])[]>();

  constructor(
    { circuit, events, sorts, cases }: Task,
    readonly extent: Extent,
  ) {
    const meter = (this.meter = circuit.meter);
    const survey = (this.survey = new Survey(
      circuit,
      cases.map(({ root }) => root),
    ));
    const threads = (this.threads = new Threads(survey));
    for (const event of events) {
      const { register, literals = circuit.literals.keys() } = sorts?.get(event) ?? {};
      const data = event.parameters.length > 0 ? [UNNAMED, ...literals] : [NOTHING];
      meter.tick(data.length);
      for (const datum of data)
        for (const has of SHAPES)
          this.scenes.push({ id: this.scenes.length, event, datum, register, has });
    }
    let base = -1;
    const own = cases.map(({ gainy }) =>
      gainy.map((automaton) => {
        const counter = {
          steps: new GainySteps(automaton, meter),
          base,
          offset: this.zeros.length,
        };
        base -= automaton.locations.length;
        for (let at = 0; at < automaton.counters.length; at++) this.zeros.push(0);
        this.counters.push(counter);
        return counter;
      }),
    );
    this.starts = cases.flatMap(({ root }, at) => {
      const counts = [...this.zeros];
      let choices = [threads.bitOf(root, NOTHING)];
      for (const { steps, base: first, offset } of own[at]) {
        const { counters, initial } = steps.automaton;
        counters.forEach((counter, index) => (counts[offset + index] = counter.initial));
        choices = choices.flatMap((bits) =>
          initial.map((location) => bits | threads.bitOf(first - location, NOTHING)),
        );
      }
      return choices.map((bits) => this.configuration(threads.setOf(bits), [], counts));
    });
    this.hasSilentCycle = this.counters.some(({ steps }) => steps.hasSilentCycle);
    this.obstacle = this.findObstacle();
  }

  configuration(
    free: number,
    classes: readonly number[],
    counts: readonly number[],
  ): Configuration {
    let size = counts.reduce((sum, count) => sum + count, this.threads.sizeOf(free));
    for (let at = 0; at < classes.length; at += 2)
      size += this.threads.sizeOf(classes[at]) * classes[at + 1];
    return { free, classes, counts, key: `${free};${classes};${counts}`, size };
  }

  leq(smaller: Configuration, larger: Configuration): boolean {
    return (
      smaller.size <= larger.size &&
      this.threads.isSubset(smaller.free, larger.free) &&
      smaller.counts.every((count, at) => count <= larger.counts[at]) &&
      this.embeds(smaller.classes, larger.classes)
    );
  }

  /** Whether every branch from here has to come to an end, or to a configuration that owes nothing. */
  owes({ free, classes }: Configuration): boolean {
    if (this.extent === "finite") return true;
    const sets = [free, ...classes.filter((_, at) => at % 2 === 0)];
    return sets
      .flatMap((set) => this.threads.threadsIn(set))
      .some(([wire]) => {
        if (wire >= 0) return this.survey.owes(wire);
        const { steps, base } = this.counterAt(wire);
        return steps.owing.has(base - wire);
      });
  }

  /** Whether untrusted numbers name a thread that a class, or else the free set, can have. */
  isThread(wire: number, held: number, isClass: boolean): boolean {
    const { survey } = this;
    if (!Number.isInteger(wire) || !Number.isInteger(held)) return false;
    if (wire < 0) return !isClass && held === NOTHING && this.counters.length > 0;
    const isNamed = held >= NOTHING && held < survey.circuit.literals.length;
    return survey.has(wire) && (isClass ? held === UNNAMED : isNamed);
  }

  /** Whether a configuration has all counters, and each gainy automaton at one location at most. */
  isCoherent({ free, counts }: Configuration): boolean {
    const located = this.threads.threadsIn(free).filter(([wire]) => wire < 0);
    const automata = new Set(located.map(([wire]) => this.counterAt(wire)));
    return counts.length === this.zeros.length && automata.size === located.length;
  }

  /** The moves that no other is easier than, the smallest first. */
  moves(from: Configuration): Move[] {
    const moves = new Map<string, Move>();
    this.meter.tick(1 + (this.scenes.length >> 2));
    const countings = this.countings(from);
    const sets = from.classes.filter((_, at) => at % 2 === 0);
    for (const [scene, options] of this.openingsOf(from.free)) {
      const counted = countings(scene);
      if (counted.length === 0) continue;
      const { datum, register } = scene;
      const sources = sets.filter(
        (set) =>
          datum === UNNAMED &&
          (register === undefined || register === this.threads.registerOf(set)),
      );
      for (const source of [undefined, ...sources]) {
        for (const draft of this.drafts(from, scene, options, source)) {
          for (const counting of counted) {
            const move = this.finish(draft, counting, scene, source);
            if (move === undefined) continue;
            if (!scene.has.includes(true)) return [move];
            getOrCreate(moves, move.children.map((child) => child?.key).join("/"), () => move);
          }
        }
      }
    }
    const weight = ({ children }: Move): number =>
      children.reduce((sum, child) => sum + (child ? 1 + Math.min(child.size, 1e9) : 0), 0);
    const isEasier = (one: Move, other: Move): boolean =>
      one.children.every((child, side) => {
        const rival = other.children[side];
        return child === undefined || (rival !== undefined && this.leq(child, rival));
      });
    return least(
      [...moves.values()].sort((a, b) => weight(a) - weight(b)),
      isEasier,
      this.meter,
    );
  }

  private findObstacle(): string | undefined {
    const { survey } = this;
    for (const gate of survey.gates) {
      const threads = gate.kind === "step" ? survey.circuit.conjuncts(gate.to) : [];
      const holdsTwo = threads.some((wire) => survey.live(wire).length > 1);
      const obstacle = obstacleAt(gate) ?? (holdsTwo ? "a second register" : undefined);
      if (obstacle !== undefined) return obstacle;
    }
    const parts = [survey, ...this.counters.map(({ steps }) => steps)];
    const isExact = this.extent === "finite" || parts.every((one) => one.isExactOnInfiniteTrees);
    return isExact ? undefined : "a demand that is renewed for ever on infinite trees";
  }

  private counterAt(wire: number): Counter {
    return this.counters.findLast(({ base }) => base >= wire)!;
  }

  private embeds(smaller: readonly number[], larger: readonly number[]): boolean {
    if (smaller.length === 0) return true;
    // Most pairs already fail for one class alone.
    for (let at = 0; at < smaller.length; at += 2) {
      let to = 0;
      while (to < larger.length && !this.threads.isSubset(smaller[at], larger[to])) to += 2;
      if (to === larger.length) return false;
    }
    this.meter.tick();
    return embedsAsMultiset(smaller, larger, this.threads);
  }

  private openingsOf(free: number): (readonly [Scene, readonly Option[]])[] {
    return getOrCreate(this.openings, free, () =>
      this.scenes.flatMap((scene) => {
        const options = this.threads.options(free, scene);
        return options.length > 0 ? [[scene, options] as const] : [];
      }),
    );
  }

  /** Values of one class may choose differently, so they choose one by one. "Any number" choose alike. */
  private drafts(
    { classes }: Configuration,
    scene: Scene,
    opening: readonly Option[],
    source: number | undefined,
  ): Draft[] {
    const { threads, meter } = this;
    const turns: [set: number, count: number, options: readonly Option[]][] = [];
    if (source !== undefined) turns.push([source, 0, threads.options(source, scene, true)]);
    for (let at = 0; at < classes.length; at += 2) {
      const count = classes[at + 1] - Number(classes[at] === source);
      if (count > 0) turns.push([classes[at], count, threads.options(classes[at], scene)]);
    }
    meter.tick(1 + turns.length);
    if (turns.some(([, , options]) => options.length === 0)) return [];
    const isEasier = (one: Draft, other: Draft): boolean =>
      (one.shared & other.shared) === one.shared &&
      one.kept.every((kept, side) => this.embeds(kept, other.kept[side]));
    let drafts: Draft[] = opening.map(({ shared }) => ({ shared, kept: [[], []] }));
    for (const [set, all, options] of turns.sort((a, b) => a[2].length - b[2].length)) {
      const rounds = options.length === 1 || all === Infinity || all === 0 ? 1 : all;
      const count = all / rounds;
      for (let round = 0; round < rounds; round++) {
        meter.tick(drafts.length * options.length);
        const next = drafts.flatMap(({ shared, kept, picks }) =>
          options.map((option) => ({
            shared: shared | option.shared,
            kept: kept.map((own, side) => withClass(own, option.kept[side], count)),
            picks: { set, count, option, earlier: picks },
          })),
        );
        drafts = options.length === 1 ? next : least<Draft>(next, isEasier, meter);
      }
    }
    return drafts;
  }

  private finish(
    { shared, kept, picks }: Draft,
    counting: Counting,
    scene: Scene,
    source: number | undefined,
  ): Move | undefined {
    const { threads } = this;
    this.meter.tick(4);
    const stored = range(2).map((side) => threads.setOf(shared, side, LANES.stored));
    const children = scene.has.map((has, side) => {
      if (!has) return undefined;
      const free = threads.setOf(shared | counting.shared, side, LANES.free);
      return this.configuration(
        free,
        withClass(kept[side], stored[side], 1),
        counting.counts[side],
      );
    });
    const isAbsurd = (child?: Configuration): boolean =>
      child !== undefined &&
      (threads.isAbsurd(child.free) ||
        child.classes.some((set, at) => at % 2 === 0 && threads.isAbsurd(set)));
    return children.some(isAbsurd) ? undefined : { scene, children, source, stored, picks };
  }

  private countings({ free, counts }: Configuration): (scene: Scene) => readonly Counting[] {
    const idle: Counting[] = [{ shared: 0n, counts: [this.zeros, this.zeros] }];
    const running = this.threads.threadsIn(free).flatMap(([wire]) => {
      if (wire >= 0) return [];
      const counter = this.counterAt(wire);
      const { steps, base, offset } = counter;
      const own = counts.slice(offset, offset + steps.automaton.counters.length);
      return { ...counter, forks: steps.forks(base - wire, own) };
    });
    return ({ event, has }) =>
      running.reduce(
        (earlier, { steps, base, offset, forks }) =>
          forks.flatMap(([step, after]) => {
            this.meter.tick(earlier.length);
            if (signatureOf(steps.automaton.events[step.event!]) !== signatureOf(event)) return [];
            const targets = SIDES.map((side, at) => destination(step[side], has[at]));
            if (targets.includes(false)) return [];
            return earlier.map((so) =>
              targets.reduce<Counting>((all, to, side) => {
                if (typeof to === "boolean") return all;
                const copy = all.counts[side].toSpliced(offset, after.length, ...after);
                const bit = this.threads.bitOf(base - to, NOTHING, side, LANES.free);
                return { shared: all.shared | bit, counts: all.counts.with(side, copy) };
              }, so),
            );
          }),
        idle,
      );
  }
}
