import { type Budget, getOrCreate, InputError, Interner, Meter, range } from "@myriad/core";
import type { Alphabet } from "@myriad/temporal/model";
import type { Extent } from "../model/claims.js";
import type { Branch, GainyTreeAutomaton, GainyTreeStep } from "../model/gainy.js";
import { TreeSpace } from "../model/space.js";
import { taskOf } from "../model/task.js";
import { LANES, NO_THREADS, type Scene, UNNAMED } from "../model/threads.js";
import type { TreeLanguage } from "./circuits.js";
import { isSafetyOnTrees } from "./safety.js";

/** The counter of the values without threads, which is never looked at. */
const DONE = 0;

/**
 * Between nodes, a location is the set of the threads without a value, and a counter counts the values
 * with one set of threads. At a node each value moves to the counter of a pair of sets, one for each
 * side, and each side then keeps its half.
 */
class Counting {
  readonly transitions: GainyTreeStep[] = [];
  readonly locations = new Interner<string>();
  private readonly rests = new Map<number, number>();

  /** @param counters By their sets, which are one or two. They may have grown by the end. */
  constructor(
    private readonly space: TreeSpace,
    private readonly counters: Map<string, readonly [number, readonly number[]]>,
    private readonly events: GainyTreeAutomaton["events"],
  ) {}

  rest(free: number): number {
    return getOrCreate(this.rests, free, () => this.locations.intern(`${free}`));
  }

  build(): void {
    const { threads, scenes } = this.space;
    for (const [free, from] of this.rests) {
      for (const scene of scenes) {
        const sources = scene.datum === UNNAMED ? this.countersOf(1) : [];
        for (const own of threads.options(free, scene)) {
          this.transitions.push({ from, to: this.moving(scene, own.shared), event: null });
          for (const [counter, [set]] of sources) {
            for (const { shared } of threads.options(set, scene, true)) {
              const taken = { needs: [[counter, 1]], changes: [[counter, -1]] } as const;
              const to = this.moving(scene, own.shared | shared);
              this.transitions.push({ from, to, event: null, ...taken });
            }
          }
        }
      }
    }
  }

  private counter(...sets: number[]): number {
    if (sets.every((set) => set === NO_THREADS)) return DONE;
    const { counters } = this;
    return getOrCreate(counters, sets.join(), () => [counters.size + 1, sets] as const)[0];
  }

  private countersOf(length: number): (readonly [number, readonly number[]])[] {
    return [...this.counters.values()].filter(([, sets]) => sets.length === length);
  }

  /** A location whose steps are added when it is first asked for. */
  private once(key: string, steps: () => Omit<GainyTreeStep, "from">[]): number {
    this.space.meter.tick();
    if (this.locations.find(key) !== undefined) return this.locations.find(key)!;
    const from = this.locations.intern(key);
    for (const step of steps()) this.transitions.push({ from, ...step });
    return from;
  }

  /** The other values may also start threads that they do not keep, so these are guessed first. */
  private moving(scene: Scene, least: bigint): number {
    return this.once(`moving ${scene.id} ${least}`, () => {
      const { threads, meter } = this.space;
      const steps: Omit<GainyTreeStep, "from">[] = [];
      const guesses = new Set([least]);
      for (const guess of guesses) {
        const moves = this.countersOf(1).map(([counter, [set]]) => {
          const options = threads.options(set, scene);
          meter.tick(1 + options.length);
          for (const { shared } of options) guesses.add(guess | shared);
          const allowed = options.filter(({ shared }) => (guess | shared) === guess);
          return {
            counter,
            targets: [...new Set(allowed.map(({ kept }) => this.counter(...kept)))],
          };
        });
        steps.push({
          to: this.reading(scene, guess),
          event: null,
          limits: moves
            .filter(({ targets }) => targets.length === 0)
            .map(({ counter }) => ({ sum: [[counter, 1]], most: 0 })),
          moves: moves.filter(({ targets }) => targets.length > 0),
        });
      }
      return steps;
    });
  }

  private reading({ event, has }: Scene, shared: bigint): number {
    const index = this.events.indexOf(event);
    return this.once(`reading ${index} ${has} ${shared}`, () => {
      const [down, right] = has.map((is, side): Branch => ({
        isBox: !is,
        to: is && this.entering(side, shared),
      }));
      return [{ event: index, down, right }];
    });
  }

  private entering(side: number, shared: bigint): number {
    const [stored, free] = [LANES.stored, LANES.free].map((lane) =>
      this.space.threads.setOf(shared, side, lane),
    );
    const storing = (): Omit<GainyTreeStep, "from">[] => [
      { to: this.rest(free), event: null, changes: [[this.counter(stored), 1]] },
    ];
    return this.once(`entering ${side} ${stored} ${free}`, () => [
      {
        to:
          stored === NO_THREADS ? this.rest(free) : this.once(`storing ${stored} ${free}`, storing),
        event: null,
        moves: this.countersOf(2).map(([counter, sets]) => ({
          counter,
          targets: [this.counter(sets[side])],
        })),
      },
    ]);
  }
}

/**
 * A gainy counter automaton that accepts a tree if the language has it with some choice of values. It
 * can be exponentially larger.
 *
 * Jurdziński and Lazić, Alternation-free modal mu-calculus for data trees, 2007, Theorems 9 and 13.
 *
 * @throws InputError unless the language is forward with one register, and safety on infinite trees.
 */
export function toTreeCounters(
  language: TreeLanguage,
  alphabet: Alphabet,
  trees: Extent,
  budget?: Budget | Meter,
): GainyTreeAutomaton {
  const meter = Meter.of(budget);
  const task = taskOf({ kind: "noTree", language, alphabet, trees }, meter);
  const space = new TreeSpace(task, "finite");
  if (space.obstacle !== undefined)
    throw new InputError(
      `\`toCounters\` needs one register and only \`down\` and \`right\`, and this has ${space.obstacle}`,
    );
  if (trees === "infinite" && !isSafetyOnTrees(language, meter))
    throw new InputError("on infinite trees `toCounters` needs a safety automaton");
  for (const counters = new Map(); ;) {
    const known = counters.size;
    const counting = new Counting(space, counters, task.events);
    const initial = space.starts.map(({ free }) => counting.rest(free));
    counting.build();
    if (counters.size > known) continue;
    const final = range(counting.locations.keys.length);
    return {
      events: task.events,
      locations: final.map((at) => `q${at}`),
      counters: range(known + 1).map((at) => ({
        name: at === DONE ? "done" : `c${at}`,
        initial: 0,
      })),
      initial,
      transitions: counting.transitions,
      final,
    };
  }
}
