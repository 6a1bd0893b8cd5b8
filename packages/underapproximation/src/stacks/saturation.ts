import { getOrCreate, Interner, type Meter, range } from "@myriad/core";
import { allows, type Course, isExit, type Mode } from "../model/course.js";
import type { Stretch } from "../model/evidence.js";
import type { Edge } from "../model/space.js";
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
  readonly call?: Return;
}

interface Return {
  readonly fact: Fact;
  readonly edge: Edge;
}

/** Contents that the stretch started with, or a pushed symbol on the contents of its callers. */
export interface Frame {
  readonly number: number;
  readonly language?: number;
  readonly symbol: number;
  readonly entry: number;
  readonly facts: Map<number, Fact>;
  readonly callers: Map<Frame, Return>;
  readonly returns: Map<number, Return>;
}

/** All that one stretch can reach from some starts, by summaries of its calls. */
export class Saturation implements Reader {
  /** A state and, if the stretch pops other stacks, what is left of them. */
  readonly places: Start[] = [];
  /** For each place, the frames that it has a fact in. */
  readonly framesAt: number[][] = [];
  readonly frames: Frame[] = [];
  readonly seeds: readonly Fact[];
  private readonly placeNumbers = new Interner<number | string>();
  private readonly frameNumbers = new Map<number | string, Frame>();
  private readonly queue: Fact[] = [];
  private readonly belows: number[][] = [];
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
      return this.add({
        frame: this.root(contents[mode.stack] ?? nothing),
        place: this.place(state, others),
      });
    });
    for (const fact of this.queue) this.expand(fact);
    this.queue.length = 0;
  }

  /** As a reader its states are the frames, and `~language` for what lies below them. */
  below(state: number): readonly number[] {
    const language = state < 0 ? ~state : this.frames[state].language;
    if (language !== undefined)
      return this.languages.below(language).map((x, at) => (at % 2 ? ~x : x));
    const { symbol, callers } = this.frames[state];
    return (this.belows[state] ??= [...callers.keys()].flatMap((caller) => [
      symbol * this.course.span,
      this.stateOf(caller.number),
    ]));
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
    return {
      mode: this.course.modes.indexOf(this.mode),
      places: this.places.map(({ state, contents }) => [state, ...contents]),
      frames: this.frames.map(({ language, symbol, entry, facts, callers }) => ({
        places: [...facts.keys()],
        ...(language === undefined
          ? { symbol, entry, callers: [...callers.keys()].map(({ number }) => number) }
          : { language }),
      })),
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

  private frame(key: number | string, kind: Pick<Frame, "language" | "symbol" | "entry">): Frame {
    return getOrCreate(this.frameNumbers, key, () => {
      const number = this.frames.length;
      this.frames.push({
        number,
        ...kind,
        facts: new Map(),
        callers: new Map(),
        returns: new Map(),
      });
      return this.frames[number];
    });
  }

  private root(language: number): Frame {
    return this.frame(language, { language, symbol: -1, entry: -1 });
  }

  private add(fact: Fact): Fact {
    this.meter.tick();
    const { frame, place } = fact;
    const known = frame.facts.get(place);
    if (known !== undefined) return known;
    frame.facts.set(place, fact);
    this.framesAt[place].push(frame.number);
    this.queue.push(fact);
    return fact;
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
      else this.add({ frame, place, before, edge });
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
          if (language === undefined) this.leave({ fact: before, edge }, place);
          else
            this.add({
              frame: isOwn ? this.root(below[at + 1]) : frame,
              place,
              before,
              edge,
              letter,
            });
        }
      }
    }
  }

  private call(before: Fact, edge: Edge, entry: number): void {
    const { symbol } = edge;
    const callee = this.frame(`${entry} ${symbol}`, { language: undefined, symbol, entry });
    if (callee.callers.has(before.frame)) return;
    callee.callers.set(before.frame, { fact: before, edge });
    this.add({ frame: callee, place: entry });
    for (const [place, call] of callee.returns)
      this.add({ frame: before.frame, place, before, edge, call });
  }

  private leave(call: Return, place: number): void {
    const { returns, callers } = call.fact.frame;
    if (returns.has(place)) return;
    returns.set(place, call);
    for (const [frame, { fact, edge }] of callers)
      this.add({ frame, place, before: fact, edge, call });
  }
}
