import { getOrCreate, type Meter } from "@myriad/core";
import {
  allows,
  type Course,
  isExit,
  type Stretch,
  type Stretches,
} from "@myriad/underapproximation/model";
import { ensure, reject } from "../certification.js";
import { aged, type Contents, Inclusions, NOTHING } from "./contents.js";
import { itemOf, translation } from "./names.js";

/** A state and, in a phase, the number of a language for each stack but the mode's own. */
interface Place {
  readonly state: number;
  readonly others: readonly number[];
  readonly frames: Set<Frame>;
}

/** Contents of the mode's own stack: a listed language, or a symbol on the contents of `callers`. */
interface Frame {
  readonly contents: Contents;
  readonly callers?: Set<Frame>;
}

interface Entry {
  readonly stretch: Closed;
  readonly depth: number;
  readonly state: number;
  readonly contents: readonly number[];
}

/** The proof in the checker's own numbers. */
class Material {
  readonly own;
  readonly languages: readonly Contents[];
  readonly numbers: ReadonlyMap<Contents, number>;
  readonly inclusions: Inclusions;

  constructor(
    readonly course: Course,
    proof: Stretches,
    readonly meter: Meter,
  ) {
    const { span } = course;
    this.own = translation(course.space, proof);
    this.inclusions = new Inclusions(meter);
    this.languages = proof.languages.map(({ empty }) => ({ empty: empty === true, below: [] }));
    this.numbers = new Map(this.languages.map((language, at) => [language, at]));
    proof.languages.forEach(({ below }, from) => {
      for (let at = 0; at < below.length; at += 2) {
        ensure(Number.isInteger(below[at]), "a letter is no whole number");
        const letter = this.own.symbol(Math.floor(below[at] / span)) * span + (below[at] % span);
        this.languages[from].below.push([letter, this.language(below[at + 1])]);
      }
    });
  }

  language(number: number): Contents {
    return itemOf(this.languages, number);
  }

  topsOf({ empty, below }: Contents): number[] {
    return [
      ...(empty ? [-1] : []),
      ...below.map(([letter]) => Math.floor(letter / this.course.span)),
    ];
  }
}

/** A stretch that has been checked to be closed under the steps of its mode. */
class Closed {
  readonly mode: Course["modes"][number];
  private readonly places = new Map<string, Place>();
  private readonly listed: readonly Place[];
  private readonly roots = new Map<Contents, Frame>();
  private readonly calls = new Map<Place, Map<number, Frame>>();
  private knownGoals: Place[] | undefined;
  private knownExits: (readonly [Place, number])[] | undefined;

  constructor(
    private readonly material: Material,
    private readonly stretch: Stretch,
  ) {
    const { course, own } = material;
    this.mode = itemOf(course.modes, stretch.mode);
    this.listed = stretch.places.map(([number, ...others]) => {
      const state = own.state(number);
      return getOrCreate(this.places, `${state} ${others}`, () => ({
        state,
        others,
        frames: new Set(),
      }));
    });
    const frames = stretch.frames.map((one): Frame =>
      "language" in one
        ? { contents: material.language(one.language) }
        : { contents: { empty: false, below: [] }, callers: new Set() },
    );
    stretch.frames.forEach((one, at) => {
      const frame = frames[at];
      for (const place of one.places) itemOf(this.listed, place).frames.add(frame);
      if ("language" in one) return void this.roots.set(frame.contents, frame);
      const symbol = own.symbol(one.symbol);
      getOrCreate(this.calls, itemOf(this.listed, one.entry), () => new Map()).set(symbol, frame);
      for (const caller of one.callers.map((number) => itemOf(frames, number))) {
        frame.callers!.add(caller);
        frame.contents.below.push([symbol * course.span, caller.contents]);
      }
    });
    for (const place of this.places.values())
      for (const frame of place.frames) this.checkSteps(place, frame);
  }

  /** The configurations of an entry are among the stretch's, and none of the stretch's is a goal. */
  checkEntry({ state, contents }: Entry): void {
    const { material, mode } = this;
    const { space, isReversed } = material.course;
    const { frames } = this.place(
      state,
      isReversed ? contents.map((one, at) => (at === mode.stack ? -1 : one)) : [],
    );
    ensure(
      mode.stack < 0
        ? frames.size > 0
        : frames.has(this.roots.get(material.language(contents[mode.stack]))!),
      "a stretch lacks the contents from which it starts",
    );
    this.knownGoals ??= [...this.places.values()].filter(
      (one) => space.endings(one.state).length > 0,
    );
    for (const place of this.knownGoals) {
      material.meter.tick();
      const tops = (stack: number): number[] =>
        stack === mode.stack
          ? [...place.frames].flatMap((frame) => material.topsOf(frame.contents))
          : material.topsOf(material.language((isReversed ? place.others : contents)[stack]));
      ensure(!space.canEnd(place.state, tops), "a stretch reaches a goal");
    }
  }

  /** The places at which another mode can take over, each with a language that has its contents. */
  get exits(): readonly (readonly [Place, number])[] {
    const { material, mode, stretch } = this;
    if (this.knownExits !== undefined) return this.knownExits;
    const given = new Map(
      stretch.exits.map(([place, language]) => [itemOf(this.listed, place), language]),
    );
    return (this.knownExits = [...this.places.values()]
      .filter(({ state }) => isExit(material.course, mode, state))
      .map((place) => {
        const language = given.get(place) ?? reject("an exit of a stretch is not listed");
        for (const { contents } of place.frames)
          ensure(
            material.inclusions.holds(contents, material.language(language)),
            "an exit lacks some contents",
          );
        return [place, language];
      }));
  }

  private place(state: number, others: readonly number[]): Place {
    this.material.meter.tick();
    return (
      this.places.get(`${state} ${others}`) ?? reject("a stretch lacks a place that it reaches")
    );
  }

  private checkSteps({ state, others }: Place, frame: Frame): void {
    const { material, mode } = this;
    const { course } = material;
    const { space, span } = course;
    const require = (place: Place, where?: Frame): void =>
      ensure(where && place.frames.has(where), "a step leaves its stretch");
    const pops = (stack: number, letter: number): number[] =>
      space
        .reads(state, stack, Math.floor(letter / span))
        .filter((edge) => allows(course, mode, edge))
        .map(({ to }) => to);
    for (const edge of space.moves(state).filter((one) => allows(course, mode, one))) {
      const place = this.place(edge.to, others);
      const callee = edge.writes ? this.calls.get(place)?.get(edge.symbol) : frame;
      require(place, callee);
      ensure(!edge.writes || callee!.callers!.has(frame), "a push lacks its caller");
    }
    for (const stack of space.readable(state)) {
      if (stack !== mode.stack) {
        for (const [letter, rest] of course.isReversed
          ? material.language(others[stack]).below
          : [])
          for (const to of pops(stack, letter))
            require(this.place(to, others.with(stack, material.numbers.get(rest)!)), frame);
      } else if (frame.callers === undefined) {
        for (const [letter, rest] of frame.contents.below)
          for (const to of pops(stack, letter))
            require(this.place(to, others), this.roots.get(rest));
      } else {
        const [letter] = frame.contents.below[0] ?? reject("a frame has no caller");
        for (const place of pops(stack, letter).map((to) => this.place(to, others)))
          for (const caller of frame.callers) require(place, caller);
        material.meter.tick(frame.callers.size >> 3);
      }
    }
  }
}

function firstContents({ first, span, startsAnyhow }: Course): Contents[] {
  return first.map((symbols) => {
    const contents: Contents = { empty: startsAnyhow || symbols.length === 0, below: [] };
    for (const symbol of symbols)
      contents.below.push([symbol * span, startsAnyhow ? contents : { empty: true, below: [] }]);
    return contents;
  });
}

/** For each listed language, one that has its contents of one context later. */
function ageing(material: Material, proof: Stretches): (language: number) => Contents {
  const { course, languages, inclusions } = material;
  if (course.scope === undefined) return (language) => material.language(language);
  const later = aged(languages, course.span, course.space.machine.leftovers);
  const given = new Map(
    proof.aged.map(([before, after]) => {
      const contents = after < 0 ? NOTHING : material.language(after);
      ensure(
        inclusions.holds(later.get(material.language(before))!, contents),
        "aged contents are missing",
      );
      return [before, contents];
    }),
  );
  return (language) => given.get(language) ?? reject("a language has no aged form");
}

/**
 * No run of a course reaches a goal: each stretch is closed under its steps, and wherever one
 * can end within the limit, each other mode has an entry that covers the configurations there.
 */
export function checkStretches(course: Course, proof: Stretches, meter: Meter): void {
  const { space, modes, limit, isReversed } = course;
  const material = new Material(course, proof, meter);
  const first = firstContents(course);
  if (limit === 0) {
    const isGoal = (state: number): boolean =>
      space.canEnd(state, (at) => material.topsOf(first[at]));
    return ensure(!space.initial.some(isGoal), "the empty run reaches a goal");
  }
  const stretches = proof.stretches.map((stretch) => new Closed(material, stretch));
  const entries = proof.entries.map(([stretch, depth, state, ...contents]): Entry => {
    ensure(Number.isInteger(depth) && depth >= 0, "a depth is no natural number");
    ensure(contents.length === first.length, "an entry has another number of stacks");
    return {
      stretch: itemOf(stretches, stretch),
      depth,
      state: material.own.state(state),
      contents,
    };
  });
  const [exact, similar] = [new Map<string, Entry[]>(), new Map<string, Entry[]>()];
  for (const entry of entries) {
    const key = `${modes.indexOf(entry.stretch.mode)} ${entry.state}`;
    getOrCreate(exact, `${key} ${entry.contents}`, () => []).push(entry);
    getOrCreate(similar, key, () => []).push(entry);
  }
  const requireEntries = (
    state: number,
    contents: readonly Contents[],
    depth: number,
    last?: unknown,
  ): void => {
    const covers = (entry: Entry): boolean =>
      (entry.depth <= depth || limit === Infinity) &&
      contents.every((one, at) =>
        material.inclusions.holds(one, material.language(entry.contents[at])),
      );
    const numbers = contents.map((one) => material.numbers.get(one)).join();
    modes.forEach((mode, at) => {
      const key = `${at} ${state}`;
      ensure(
        mode === last ||
          exact.get(`${key} ${numbers}`)?.some(covers) ||
          similar.get(key)?.some(covers),
        "a stretch that can follow has no entry",
      );
    });
  };
  for (const state of space.initial) requireEntries(state, first, 0);
  const later = ageing(material, proof);
  for (const entry of entries) {
    const { stretch, depth } = entry;
    const { stack } = stretch.mode;
    stretch.checkEntry(entry);
    if (modes.length === 1 || depth + 1 >= limit) continue;
    for (const [{ state, others }, own] of stretch.exits) {
      meter.tick();
      const contents = first.map((_, at) =>
        later(at === stack ? own : (isReversed ? others : entry.contents)[at]),
      );
      if (!contents.includes(NOTHING)) requireEntries(state, contents, depth + 1, stretch.mode);
    }
  }
}
