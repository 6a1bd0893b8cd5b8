import type { Meter } from "@myriad/core";
import type { Course, Undoing } from "../model/course.js";
import type { Run, Step } from "../model/evidence.js";
import type { Edge } from "../model/space.js";
import { type Languages, NOTHING } from "./languages.js";
import type { Fact, Frame, Saturation } from "./saturation.js";

/** The letters of each stack, from its top. */
export type Words = readonly (readonly number[])[];

/** Steps from the last to the first, with the letters that they pop from old contents likewise. */
interface Trail {
  readonly steps: Step[];
  readonly popped: [structure: number, letter: number][];
}

export function stepOf({ move }: Edge): Step {
  return move.structure === undefined || move.writes ? [move.name] : [move.name, move.symbol];
}

/** Follows stretches back from their ends, and keeps each call that returns as one segment. */
export class RunBuilder {
  private readonly segments: Step[][] = [];
  private readonly calls = new Map<Fact, Trail>();
  private readonly steps: Step[] = [];

  constructor(
    private readonly course: Course,
    private readonly languages: Languages,
    private readonly meter: Meter,
  ) {}

  /** Puts a stretch before those added so far. Returns its seed, and the contents that it needs there. */
  prepend(saturation: Saturation, place: number, words: Words): [seed: Fact, words: Words] {
    const { stack } = saturation.mode;
    const [path, rest] = this.framesFor(saturation, place, words[stack] ?? []);
    const trail: Trail = { steps: this.steps, popped: [] };
    let seed = this.follow(saturation.factAt(path[0], place), trail);
    path.slice(1).forEach((caller, at) => {
      const { fact, edge } = path[at].callers.find((push) => push.fact.frame === caller)!;
      this.take(edge, trail);
      seed = this.follow(fact, trail);
    });
    const needed = words.map((word, at) => (at === stack ? rest : word).toReversed());
    for (const [structure, letter] of trail.popped) needed[structure].push(letter);
    return [seed, needed.map((word) => word.reverse())];
  }

  /** @param first The state in which the first stretch starts, and `last` that in which the last ends. */
  finish(first: number, last: number): Run {
    const { space, isReversed, forward } = this.course;
    const start = forward.initial.indexOf(isReversed ? (space.state(last) as number) : first);
    return { start, segments: this.segments, steps: this.inOrder(this.steps) };
  }

  private inOrder(steps: Step[]): Step[] {
    return this.course.isReversed ? steps : steps.reverse();
  }

  /** Frames that spell the word from a place down to old contents, and the part that is old. */
  private framesFor(
    saturation: Saturation,
    place: number,
    word: readonly number[],
  ): [Frame[], number[]] {
    const layers = [new Map<Frame, Frame | undefined>()];
    for (const frame of saturation.framesAt[place])
      layers[0].set(saturation.frames[frame], undefined);
    for (let depth = 0; depth <= word.length; depth++) {
      const next = new Map<Frame, Frame>();
      for (const frame of layers[depth].keys()) {
        this.meter.tick();
        if (frame.language !== undefined && this.has(frame.language, word, depth)) {
          const path = [frame];
          for (let at = depth; at > 0; at--) path.push(layers[at].get(path.at(-1)!)!);
          return [path.reverse(), word.slice(depth)];
        }
        if (frame.symbol * this.course.span !== word[depth]) continue;
        for (const { fact } of frame.callers)
          if (!next.has(fact.frame)) next.set(fact.frame, frame);
      }
      layers.push(next);
    }
    throw new Error("a stretch does not have the contents that it promised");
  }

  private has(first: number, word: readonly number[], from: number): boolean {
    let language = first;
    for (let at = from; at < word.length && language !== NOTHING; at++)
      language = this.languages.after(language, word[at]);
    return language !== NOTHING && this.languages.isEmpty(language);
  }

  private take(edge: Edge, { steps }: Trail): void {
    this.meter.tick();
    const real = this.course.isReversed ? (edge.move as Undoing).undoes : edge;
    if (real !== undefined) steps.push(stepOf(real));
  }

  /** Goes back to the seed or to the entry of a call. */
  private follow(last: Fact, trail: Trail): Fact {
    let fact = last;
    for (; fact.before !== undefined; fact = fact.before) {
      const { edge, letter, call } = fact;
      if (call !== undefined) {
        const inner = this.callTo(call.fact);
        this.take(call.edge, trail);
        this.meter.tick(inner.popped.length);
        trail.steps.push(...inner.steps);
        for (const popped of inner.popped) trail.popped.push(popped);
      }
      this.take(edge!, trail);
      if (letter !== undefined) trail.popped.push([edge!.structure, letter]);
    }
    return fact;
  }

  /** Calls nest too deeply for recursion, so the inner ones are made first. */
  private callTo(outermost: Fact): Trail {
    for (const open = [outermost]; !this.calls.has(outermost);) {
      const last = open.at(-1)!;
      const depth = open.length;
      for (let fact: Fact | undefined = last; fact && !this.calls.has(last); fact = fact.before)
        if (fact.call && !this.calls.has(fact.call.fact)) open.push(fact.call.fact);
      if (open.length > depth || this.calls.has(open.pop()!)) continue;
      const trail: Trail = { steps: [], popped: [] };
      this.follow(last, trail);
      const steps =
        trail.steps.length > 1 ? [this.segments.push(this.inOrder(trail.steps)) - 1] : trail.steps;
      this.calls.set(last, { steps, popped: trail.popped });
    }
    return this.calls.get(outermost)!;
  }
}
