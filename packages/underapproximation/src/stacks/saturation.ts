import { Interner, type Meter, range } from "@myriad/core";
import { allows, type Course, isExit, type Mode } from "../model/course.js";
import type { Stretch } from "../model/evidence.js";
import type { Edge } from "../model/space.js";
import { TripleTable } from "../tables.js";
import type { Languages, Reader } from "./languages.js";

/** A state, and a language for each stack. */
export interface Start {
  readonly state: number;
  readonly contents: readonly number[];
}

/** That a place is reached with the contents of a frame, and how. */
export interface Fact {
  readonly frame: Frame;
  readonly place: number;
  readonly before?: Fact;
  readonly edge?: Edge;
  /** What the edge pops from contents that the stretch started with. */
  readonly letter?: number;
  /** If the edge pushes, how its symbol is popped again. */
  readonly call?: Crossing;
}

/** A push into a frame or a pop out of it, from a fact to a place. */
export interface Crossing {
  readonly fact: Fact;
  readonly edge: Edge;
  readonly place: number;
}

/** Contents that the stretch started with, or a pushed symbol on the contents of its callers. */
export interface Frame {
  readonly number: number;
  readonly language?: number;
  readonly symbol: number;
  readonly entry: number;
  /** For each calling frame its first push, and for each place that a pop leads to, the first such pop. */
  readonly callers: Crossing[];
  readonly returns: Crossing[];
}

/** The kinds of entry in a table. */
const [FRAME, FACT, CALLER, RETURN] = [0, 1, 2, 3];

/** All that one stretch can reach from some starts, by summaries of its calls. */
export class Saturation implements Reader {
  /** A state and, if the stretch pops other stacks, what is left of them. */
  readonly places: Start[] = [];
  /** For each place, the frames that it has a fact in. */
  readonly framesAt: number[][] = [];
  readonly frames: Frame[] = [];
  readonly seeds: readonly Fact[];
  private readonly placeNumbers = new Interner<number | string>();
  private readonly facts: Fact[] = [];
  /** Most frames are tiny, so they share one table of what is known. */
  private known: TripleTable | undefined = new TripleTable();
  private knownExits: (readonly [place: number, language: number])[] | undefined;

  /** @param nothing The language of the empty stack, which stands in if the mode has no stack. */
  constructor(
    private readonly course: Course,
    readonly mode: Mode,
    starts: readonly Start[],
    private readonly languages: Languages,
    nothing: number,
    private readonly meter: Meter,
  ) {
    this.seeds = starts.map(({ state, contents }) => {
      const others = course.isReversed
        ? contents.map((one, at) => (at === mode.stack ? -1 : one))
        : [];
      return this.add(this.root(contents[mode.stack] ?? nothing), this.place(state, others));
    });
    for (const fact of this.facts) this.expand(fact);
    this.known = undefined;
  }

  factAt(frame: Frame, place: number): Fact {
    return this.facts.find((fact) => fact.frame === frame && fact.place === place)!;
  }

  /** As a reader its states are the frames, and `~language` for what lies below them. */
  below(state: number): readonly number[] {
    const language = state < 0 ? ~state : this.frames[state].language;
    const below: number[] = [];
    if (language !== undefined) {
      const own = this.languages.below(language);
      for (let at = 0; at < own.length; at += 2) below.push(own[at], ~own[at + 1]);
      return below;
    }
    const { symbol, callers } = this.frames[state];
    for (const { fact } of callers)
      below.push(symbol * this.course.span, this.stateOf(fact.frame.number));
    return below;
  }

  isEmpty(state: number): boolean {
    const language = state < 0 ? ~state : this.frames[state].language;
    return language !== undefined && this.languages.isEmpty(language);
  }

  /** The places at which another stretch may take over, with the contents of this one's stack. */
  get exits(): readonly (readonly [place: number, language: number])[] {
    if (this.knownExits === undefined) {
      const places = range(this.places.length).filter((at) =>
        isExit(this.course, this.mode, this.places[at].state),
      );
      const roots = places.map((at) => this.framesAt[at].map((frame) => this.stateOf(frame)));
      const languages = this.languages.of(this, roots);
      this.knownExits = places.map((place, at) => [place, languages[at]]);
    }
    return this.knownExits;
  }

  /** The contents at a place, given those that the stretch cannot touch. */
  contentsAt(place: number, untouched: readonly number[], own: number): readonly number[] {
    const others = this.course.isReversed ? this.places[place].contents : untouched;
    return this.mode.stack < 0 ? others : others.with(this.mode.stack, own);
  }

  evidence(): Stretch {
    const places = this.frames.map((): number[] => []);
    for (const { frame, place } of this.facts) places[frame.number].push(place);
    return {
      mode: this.course.modes.indexOf(this.mode),
      places: this.places.map(({ state, contents }) => [state, ...contents]),
      frames: this.frames.map(({ language, symbol, entry, callers }, at) =>
        language === undefined
          ? {
              places: places[at],
              symbol,
              entry,
              callers: callers.map(({ fact }) => fact.frame.number),
            }
          : { places: places[at], language },
      ),
      exits: this.knownExits ?? [],
    };
  }

  private stateOf(frame: number): number {
    const { language } = this.frames[frame];
    return language === undefined ? frame : ~language;
  }

  private place(state: number, contents: readonly number[]): number {
    const place = this.placeNumbers.intern(contents.length === 0 ? state : `${state} ${contents}`);
    if (place === this.places.length) {
      this.places.push({ state, contents });
      this.framesAt.push([]);
    }
    return place;
  }

  /** Without a symbol, `entry` is the language of a root. */
  private frame(entry: number, symbol: number): Frame {
    const known = this.known!.get(FRAME, entry, symbol);
    if (known >= 0) return this.frames[known];
    const number = this.known!.set(FRAME, entry, symbol, this.frames.length);
    const language = symbol < 0 ? entry : undefined;
    return (this.frames[number] = { number, language, symbol, entry, callers: [], returns: [] });
  }

  private root(language: number): Frame {
    return this.frame(language, -1);
  }

  private add(
    frame: Frame,
    place: number,
    before?: Fact,
    edge?: Edge,
    letter?: number,
    call?: Crossing,
  ): Fact {
    this.meter.tick();
    const known = this.known!.get(FACT, frame.number, place);
    if (known >= 0) return this.facts[known];
    this.framesAt[place].push(frame.number);
    const number = this.known!.set(FACT, frame.number, place, this.facts.length);
    return (this.facts[number] = { frame, place, before, edge, letter, call });
  }

  private isNew(kind: number, { number }: Frame, other: number): boolean {
    return (
      this.known!.get(kind, number, other) < 0 && this.known!.set(kind, number, other, 1) === 1
    );
  }

  private expand(before: Fact): void {
    const { course, mode, languages } = this;
    const { space, span } = course;
    const { frame } = before;
    const { state, contents } = this.places[before.place];
    for (const edge of space.moves(state)) {
      if (!allows(course, mode, edge)) continue;
      const place = this.place(edge.to, contents);
      if (edge.writes) this.call(before, edge, place);
      else this.add(frame, place, before, edge);
    }
    for (const structure of space.readable(state)) {
      const isOwn = structure === mode.stack;
      if (!isOwn && !course.isReversed) continue;
      const language = isOwn ? frame.language : contents[structure];
      const below = language === undefined ? [frame.symbol * span, -1] : languages.below(language);
      for (let at = 0; at < below.length; at += 2) {
        const letter = below[at];
        for (const edge of space.reads(state, structure, Math.floor(letter / span))) {
          if (!allows(course, mode, edge)) continue;
          const place = this.place(
            edge.to,
            isOwn ? contents : contents.with(structure, below[at + 1]),
          );
          if (language === undefined) this.leave({ fact: before, edge, place });
          else this.add(isOwn ? this.root(below[at + 1]) : frame, place, before, edge, letter);
        }
      }
    }
  }

  private call(before: Fact, edge: Edge, place: number): void {
    const callee = this.frame(place, edge.symbol);
    if (!this.isNew(CALLER, callee, before.frame.number)) return;
    callee.callers.push({ fact: before, edge, place });
    this.add(callee, place);
    for (const pop of callee.returns)
      this.add(before.frame, pop.place, before, edge, undefined, pop);
  }

  private leave(pop: Crossing): void {
    const { frame } = pop.fact;
    if (!this.isNew(RETURN, frame, pop.place)) return;
    frame.returns.push(pop);
    for (const { fact, edge } of frame.callers)
      this.add(fact.frame, pop.place, fact, edge, undefined, pop);
  }
}
