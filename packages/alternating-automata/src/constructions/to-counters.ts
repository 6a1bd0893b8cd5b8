import { type Budget, getOrCreate, InputError, Interner, Meter, range } from "@myriad/core";
import { type AlternatingAutomaton, outlineOf } from "../model/automaton.js";
import { unsafeLocation } from "../model/cycles.js";
import { Follower } from "../model/followers.js";
import type { GainyAutomaton, GainyStep } from "../model/gainy.js";
import { isAnonymous } from "../model/scale.js";
import { type Move, ThreadSystem } from "../model/system.js";
import { NO_THREADS, type Option, ThreadSets } from "../model/thread-sets.js";

type Output = Omit<Option, "keep">;

const joined = (one: Output, other: Output): Output => ({
  store: one.store | other.store,
  free: one.free | other.free,
});

const keyOf = ({ store, free }: Output): string => `${store} ${free}`;

/**
 * A location is the set of threads without a value, and a counter counts the values with one set of
 * threads. An event takes its value from a counter, moves all others, and puts the value back.
 */
class Counting {
  readonly transitions: GainyStep[] = [];
  readonly locations = new Interner<string>();
  /** The locations between events, by their sets. */
  readonly rests = new Map<number, number>();

  /** @param counters The first has the values without threads. It is never looked at. */
  constructor(
    private readonly sets: ThreadSets,
    private readonly counters: Interner<number>,
    private readonly meter: Meter,
  ) {}

  rest(free: bigint): number {
    const set = this.sets.numberOf(free);
    return getOrCreate(this.rests, set, () => this.locations.intern(`${set}`));
  }

  read(set: number, { scene }: Move): void {
    const { sets, counters } = this;
    const [from, event] = [this.rests.get(set)!, scene.letter!.event];
    const hasClass = isAnonymous(scene.datum);
    for (const own of sets.options(set, scene)) {
      for (const counter of range(hasClass ? counters.keys.length : 1)) {
        for (const option of sets.options(counters.keys[counter], scene, "equal")) {
          const to = this.transfer(joined(own, option), scene);
          const taken = counter > 0 && {
            needs: [[counter, 1]] as const,
            changes: [[counter, -1]] as const,
          };
          this.transitions.push({ from, to, event, ...taken });
        }
      }
    }
  }

  /** The other values may also start threads for the event's value, so these are guessed first. */
  private transfer(least: Output, scene: Move["scene"]): number {
    const { sets, counters, locations, transitions } = this;
    const key = `moving ${scene.id} ${keyOf(least)}`;
    if (locations.find(key) !== undefined) return locations.find(key)!;
    const from = locations.intern(key);
    const relation = isAnonymous(scene.datum) ? "below" : undefined;
    const options = counters.keys.map((set) => sets.options(set, scene, relation));
    const guesses = new Map([[keyOf(least), least]]);
    for (const guess of guesses.values()) {
      const moves = options.map((some, counter) => {
        this.meter.tick(1 + some.length);
        const allowed = some.filter((option) => {
          const more = joined(guess, option);
          return getOrCreate(guesses, keyOf(more), () => more) === guess;
        });
        return { counter, targets: [...new Set(allowed.map(({ keep }) => counters.intern(keep)))] };
      });
      const stuck = moves.filter(({ targets }) => targets.length === 0);
      transitions.push({
        from,
        to: this.storing(guess),
        event: null,
        limits: stuck.map(({ counter }) => ({ sum: [[counter, 1]], most: 0 })),
        moves: moves.filter(({ counter, targets }) => targets.some((target) => target !== counter)),
      });
    }
    return from;
  }

  private storing({ store, free }: Output): number {
    const { locations, sets } = this;
    const [to, key] = [this.rest(free), `storing ${store} ${free}`];
    if (store === 0n) return to;
    if (locations.find(key) === undefined) {
      const changes = [[this.counters.intern(sets.numberOf(store)), 1]] as const;
      this.transitions.push({ from: locations.intern(key), to, event: null, changes });
    }
    return locations.find(key)!;
  }
}

/**
 * A gainy counter automaton that accepts a word if the automaton accepts it with some choice of values.
 * It can be exponentially larger. Its final locations differ between finite and infinite words.
 *
 * Lazić, Safety Alternating Automata on Data Words, 2011, Theorem 3.2.
 *
 * @throws InputError unless the automaton has one register, no guess and no order, and is safety on
 * infinite words.
 */
export function toCounters(
  automaton: AlternatingAutomaton,
  words: "finite" | "infinite",
  budget?: Budget | Meter,
): GainyAutomaton {
  const meter = Meter.of(budget);
  const { events } = automaton;
  if (!Follower.takes(automaton) || outlineOf(automaton).isOrdered)
    throw new InputError(
      "`toCounters` needs one register, which holds values that were read and tests them for equality",
    );
  const unsafe = words === "infinite" ? unsafeLocation(automaton) : undefined;
  if (unsafe !== undefined)
    throw new InputError(
      `on infinite words \`toCounters\` needs a safety automaton, but \`${unsafe}\` is on a cycle and is not final`,
    );
  const parts = [{ automaton, isPositive: true }];
  const system = new ThreadSystem(
    { alphabet: { events }, isFinite: true, countsEmptyWord: true, parts, gainy: [] },
    meter,
  );
  const sets = new ThreadSets(system, meter);
  const counters = new Interner([NO_THREADS]);
  const { controls, obligation } = system.start;
  for (;;) {
    const known = counters.keys.length;
    const counting = new Counting(sets, counters, meter);
    const initial = sets.meeting(obligation).map(({ free }) => counting.rest(free));
    for (const set of counting.rests.keys())
      for (const move of system.moves(controls[0])) counting.read(set, move);
    if (counters.keys.length > known) continue;
    const limits = counters.keys.flatMap((set, at) =>
      sets.owes(set) ? { sum: [[at, 1]] as const, most: 0 } : [],
    );
    const locations = range(counting.locations.keys.length);
    return {
      events,
      locations: locations.map((at) => `q${at}`),
      counters: counters.keys.map((_, at) => ({ name: at === 0 ? "done" : `c${at}`, initial: 0 })),
      initial,
      transitions: counting.transitions,
      final:
        words === "infinite"
          ? locations.map((location) => ({ location }))
          : [...counting.rests].flatMap(([set, location]) =>
              sets.owes(set) ? [] : { location, limits },
            ),
    };
  }
}
