import { getOrCreate, type Meter, range } from "@myriad/core";
import type { Course } from "../model/course.js";
import type { Run, Stretches } from "../model/evidence.js";
import { Tuples } from "../tables.js";
import { Languages, NOTHING, type Reader, shortestWord } from "./languages.js";
import { Saturation, type Start } from "./saturation.js";
import { RunBuilder, type Words } from "./witness.js";

/** A set of configurations from which a stretch of some mode starts. */
interface Entry extends Start {
  readonly mode: number;
  readonly depth: number;
  /** Where the stretch before it ended, with the contents before they aged. */
  readonly origin?: {
    readonly batch: Batch;
    readonly place: number;
    readonly contents: readonly number[];
  };
}

const NONE: readonly number[] = [];

export interface Batch {
  readonly entries: readonly Entry[];
  readonly saturation: Saturation;
}

/**
 * Explores runs stretch by stretch, with a regular language for the contents of each stack (Qadeer
 * and Rehof). A stretch depends only on its own stack, so most are worked out once and used often.
 */
export class StretchSearch {
  /** How many stretches have been explored in full. */
  cleared = 0;
  private readonly languages: Languages;
  private readonly drained: number;
  private readonly batches: Batch[] = [];
  private readonly beginnings = new Tuples();
  private readonly saturations: Saturation[] = [];
  private readonly starts = new Tuples();
  /** For each start, the only mode that has no entry for it yet, or -1. */
  private readonly lacking: number[] = [];
  private readonly rivals = new Map<number, (readonly number[])[]>();
  private readonly older = new Map<number, number>();
  private readonly tops: number[][] = [];

  constructor(
    readonly course: Course,
    private readonly meter: Meter,
  ) {
    this.languages = new Languages(meter);
    this.drained = this.languageOf([], false);
  }

  /** Yields each stretch as it is explored, the fewer stretches before it the sooner. */
  *explore(): Generator<Batch> {
    const { space, modes, limit, first, startsAnyhow } = this.course;
    const contents = first.map((symbols) => this.languageOf(symbols, startsAnyhow));
    let level: Entry[] = [];
    for (const state of space.initial)
      for (const mode of this.newModes(state, contents, -1))
        level.push({ state, contents, mode, depth: 0 });
    for (; level.length > 0 && this.cleared < limit; this.cleared++) {
      const batches: Batch[] = [];
      for (const entries of this.grouped(level)) {
        const batch = { entries, saturation: this.saturate(entries) };
        batches.push(batch);
        this.batches.push(batch);
        yield batch;
      }
      level = [];
      if (modes.length === 1 || this.cleared + 1 === limit) continue;
      for (const batch of batches) this.leave(batch, level);
    }
  }

  /** The symbols that a stack can have on top at a place, and -1 if it can be empty. */
  topsAt({ entries, saturation }: Batch, place: number, stack: number): readonly number[] {
    if (stack === saturation.mode.stack) return this.topsOf(saturation, saturation.framesAt[place]);
    const { contents } = this.course.isReversed ? saturation.places[place] : entries[0];
    return (this.tops[contents[stack]] ??= this.topsOf(this.languages, [contents[stack]]));
  }

  /** A sought run, or else the proof that there is none. */
  decide(): Run | Stretches {
    const { space, first, limit } = this.course;
    const start = space.initial.findIndex((state) =>
      space.canEnd(state, (at) => [first[at][0] ?? -1]),
    );
    if (start >= 0 && limit === 0) return { start, segments: [], steps: [] };
    const goals = new Map<Saturation, number[]>();
    for (const batch of this.explore()) {
      const { places } = batch.saturation;
      const candidates = getOrCreate(goals, batch.saturation, () =>
        range(places.length).filter((at) => space.endings(places[at].state).length > 0),
      );
      for (const place of candidates) {
        this.meter.tick();
        if (space.canEnd(places[place].state, (stack) => this.topsAt(batch, place, stack)))
          return this.runTo(batch, place);
      }
    }
    return this.proof();
  }

  private languageOf(symbols: readonly number[], repeats: boolean): number {
    const below = symbols.flatMap((symbol) => [symbol * this.course.span, repeats ? 0 : 1]);
    const isEmpty = (state: number): boolean => state === 1 || repeats || symbols.length === 0;
    return this.languages.of({ below: (state) => (state === 0 ? below : []), isEmpty }, [[0]])[0];
  }

  private topsOf(reader: Reader, states: readonly number[]): number[] {
    const tops = new Set<number>();
    for (const state of states) {
      if (reader.isEmpty(state)) tops.add(-1);
      const below = reader.below(state);
      for (let at = 0; at < below.length; at += 2)
        tops.add(Math.floor(below[at] / this.course.span));
    }
    return [...tops].sort((a, b) => a - b);
  }

  /** Phases carry the other stacks in their places, so one saturation serves a whole level. */
  private grouped(level: readonly Entry[]): (readonly Entry[])[] {
    const { isReversed, modes } = this.course;
    if (!isReversed && modes.length > 1) return level.map((entry) => [entry]);
    return modes
      .map((_, mode) => level.filter((entry) => entry.mode === mode))
      .filter(({ length }) => length > 0);
  }

  private saturate(entries: readonly Entry[]): Saturation {
    const { course, languages, drained, meter } = this;
    const [{ mode, state, contents }] = entries;
    const create = (): Saturation =>
      new Saturation(course, course.modes[mode], entries, languages, drained, meter);
    if (course.isReversed || entries.length > 1) return create();
    const key = this.beginnings.number([mode, contents[course.modes[mode].stack] ?? -1], state);
    return (this.saturations[key] ??= create());
  }

  private leave(batch: Batch, level: Entry[]): void {
    const { saturation, entries } = batch;
    const [{ mode, depth, contents: untouched }] = entries;
    for (const [place, own] of saturation.exits) {
      const before = saturation.contentsAt(place, untouched, own);
      const contents =
        this.course.scope === undefined ? before : before.map((one) => this.aged(one));
      if (contents.includes(NOTHING)) continue;
      const { state } = saturation.places[place];
      for (const next of this.newModes(state, contents, mode)) {
        const origin = { batch, place, contents: before };
        level.push({ state, contents, mode: next, depth: depth + 1, origin });
      }
    }
  }

  /** The modes that need an entry for a start: all but the `last` to move, unless an older entry serves. */
  private newModes(state: number, contents: readonly number[], last: number): readonly number[] {
    const { modes, limit } = this.course;
    this.meter.tick();
    const start = this.starts.number(contents, state);
    const lacking: number | undefined = this.lacking[start];
    if (lacking === -1 || lacking === last) return NONE;
    this.lacking[start] = lacking === undefined ? last : -1;
    const fresh =
      lacking === undefined ? range(modes.length).filter((at) => at !== last) : [lacking];
    if (limit < Infinity) return fresh;
    return fresh.filter((mode) => {
      const rivals = getOrCreate(this.rivals, state * modes.length + mode, () => []);
      this.meter.tick(rivals.length);
      const covers = (rival: readonly number[]): boolean =>
        rival.every((language, at) => this.languages.includes(language, contents[at]));
      return !rivals.some(covers) && rivals.push(contents) > 0;
    });
  }

  private isStale(letter: number): boolean {
    return (letter + 1) % this.course.span === 0;
  }

  /** A symbol that falls out of scope can no longer be popped. If it may stay, the stack ends there. */
  private aged(language: number): number {
    const { languages, course } = this;
    const { leftovers } = course.space.machine;
    const reader: Reader = {
      below: (state) =>
        languages
          .below(state)
          .flatMap((x, at, all) => (this.isStale(all[at & ~1]) ? [] : [at % 2 ? x : x + 1])),
      isEmpty: (state) =>
        languages.isEmpty(state) ||
        (leftovers && languages.below(state).some((x, at) => at % 2 === 0 && this.isStale(x))),
    };
    return getOrCreate(this.older, language, () => languages.of(reader, [[language]])[0]);
  }

  private younger(word: readonly number[], language: number): number[] {
    const kept = word.map((letter) => letter - 1);
    const rest = kept.reduce((state, letter) => this.languages.after(state, letter), language);
    return kept.concat(shortestWord(this.languages, [rest], (top) => top < 0 || this.isStale(top)));
  }

  private runTo(last: Batch, goal: number): Run {
    const { course, languages } = this;
    const { space, span } = course;
    const { state } = last.saturation.places[goal];
    const name = (symbol: number): string => space.symbols.keys[symbol];
    const ending = space
      .endings(state)
      .find((one) =>
        course.first.every((_, at) =>
          this.topsAt(last, goal, at).some((top) => one(at, name(top))),
        ),
      )!;
    const contents = last.saturation.contentsAt(goal, last.entries[0].contents, NOTHING);
    let words: Words = contents.map((language, at) => {
      const fits = (letter: number): boolean => ending(at, name(Math.floor(letter / span)));
      return language === NOTHING
        ? shortestWord(last.saturation, last.saturation.framesAt[goal], fits)
        : shortestWord(languages, [language], fits);
    });
    const builder = new RunBuilder(course, languages, this.meter);
    for (let [batch, place] = [last, goal]; ;) {
      const [seed, needed] = builder.prepend(batch.saturation, place, words);
      const { origin, state: first } = batch.entries[batch.saturation.seeds.indexOf(seed)];
      if (origin === undefined) return builder.finish(first, state);
      ({ batch, place } = origin);
      words =
        course.scope === undefined
          ? needed
          : needed.map((word, at) => this.younger(word, origin.contents[at]));
    }
  }

  private proof(): Stretches {
    const { space } = this.course;
    const numbers = new Map<Saturation, number>();
    const entries = this.batches.flatMap(({ entries: starts, saturation }) => {
      const stretch = getOrCreate(numbers, saturation, () => numbers.size);
      return starts.map(
        ({ depth, state, contents }) => [stretch, depth, state, ...contents] as const,
      );
    });
    return {
      kind: "stretches",
      ...space.names(),
      languages: this.languages.list,
      aged: [...this.older],
      stretches: [...numbers.keys()].map((saturation) => saturation.evidence()),
      entries,
    };
  }
}
