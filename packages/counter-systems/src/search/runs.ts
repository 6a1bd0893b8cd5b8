import type { Meter } from "@myriad/core";
import type { Case } from "../analysis/cases.js";
import type { Move, Reduction } from "../analysis/reduction.js";
import { countAt, forEachEntry, OMEGA } from "../analysis/vectors.js";
import type { Limit as Bound } from "../model/conditions.js";
import type { Run, Step } from "../model/evidence.js";
import { type Count, entriesOf, type Net, type Vector, vectorOf } from "../model/net.js";
import { Effect, fire, initialMarking, timesOf } from "../model/semantics.js";
import type { Limit } from "./forward.js";

export const repeated = (body: Step["do"], times: Count): Step =>
  BigInt(times) === 1n ? { do: body } : { do: body, times: `${times}` };

/** Joins neighbouring steps of one rule. */
export function compress(steps: readonly Step[]): Step[] {
  const joined: Step[] = [];
  for (const step of steps) {
    const last = joined.at(-1);
    if (last?.do !== step.do) joined.push(step);
    else joined[joined.length - 1] = repeated(step.do, timesOf(last) + timesOf(step));
  }
  return joined;
}

/** The least allowed start that has the given tokens. */
export function startAbove({ places }: Net, needs: Vector): Run["initial"] {
  return entriesOf(needs).flatMap(([place, count]) =>
    count > places[place].least ? [[place, `${count}`] as const] : [],
  );
}

const effectOf = ({ needs, rule }: Case): Effect => Effect.of({ needs, delta: rule.delta });

/** Builds a run of a plain net from its end, and keeps track of the tokens that it still needs. */
class RunBuilder {
  private readonly reversed: Step[] = [];
  private readonly needs: Map<number, bigint>;

  constructor(target: Vector) {
    this.needs = new Map(entriesOf(target));
  }

  prepend(body: Step["do"], once: Effect, times: bigint): void {
    if (times <= 0n) return;
    const effect = new Effect().append(once, times);
    for (const place of new Set([...effect.needs.keys(), ...effect.delta.keys()])) {
      const later = this.needed(place) - (effect.delta.get(place) ?? 0n);
      const own = effect.needs.get(place) ?? 0n;
      this.needs.set(place, later > own ? later : own);
    }
    this.reversed.push(repeated(body, times));
  }

  /** How often something must be done to raise a place from `tokens` to what is needed there. */
  rounds(place: number, tokens: Count, effect: Effect): bigint {
    const gain = effect.delta.get(place)!;
    return (this.needed(place) - BigInt(tokens) + gain - 1n) / gain;
  }

  /** Fills the unlimited places, the later ones first, since their fillers use the earlier ones. */
  finish({ net, unlimited }: Reduction): Run {
    for (const [place, filler] of unlimited.fillers.toReversed()) {
      const effect = effectOf(filler);
      this.prepend(filler.index, effect, this.rounds(place, net.places[place].least, effect));
    }
    return {
      initial: startAbove(net, vectorOf(this.needs)),
      steps: compress(this.reversed.toReversed()),
    };
  }

  private needed(place: number): bigint {
    return this.needs.get(place) ?? 0n;
  }
}

/** A run of a plain net that covers `target`, from the moves of a path without unlimited places. */
export function runAlong(reduction: Reduction, moves: readonly Move[], target: Vector): Run {
  const builder = new RunBuilder(target);
  for (const { source } of moves.toReversed()) builder.prepend(source.index, effectOf(source), 1n);
  return builder.finish(reduction);
}

/** A run that covers `target`, which lies below a limit: each loop is repeated as often as needed. */
export function runToLimit(reduction: Reduction, last: Limit, target: Vector, meter: Meter): Run {
  const builder = new RunBuilder(target);
  for (let node = last; node.parent !== undefined; node = node.parent) {
    for (const { ancestor, before } of node.pumps.toReversed()) {
      const loop: Limit[] = [];
      for (let inner = node; inner !== ancestor; inner = inner.parent!) loop.push(inner);
      loop.reverse();
      meter.tick(loop.length);
      const effect = loop.reduce(
        (all, { move, times }) => all.append(effectOf(move!.source), BigInt(times)),
        new Effect(),
      );
      let rounds = 0n;
      forEachEntry(before, (place, tokens) => {
        if (tokens === OMEGA || tokens <= countAt(ancestor.marking.vector, place)) return;
        const needed = builder.rounds(place, tokens, effect);
        if (needed > rounds) rounds = needed;
      });
      const steps = compress(loop.map(({ move, times }) => repeated(move!.source.index, times)));
      builder.prepend(
        steps.length === 1 && steps[0].times === undefined ? steps[0].do : steps,
        effect,
        rounds,
      );
    }
    meter.tick();
    builder.prepend(node.move!.source.index, effectOf(node.move!.source), BigInt(node.times));
  }
  return builder.finish(reduction);
}

/**
 * Follows a backward path in a net of any kind. Lossy places that are tested lose their surplus over
 * the path's markings. If an exact place has one, the result is no run, which its replay shows.
 */
export function runWithLosses(
  net: Net,
  markings: readonly Vector[],
  moves: readonly Move[],
  last: readonly Bound[],
): Run {
  const steps: Step[] = [];
  const run = { initial: startAbove(net, markings[0]), steps };
  const marking = initialMarking(net, run)!;
  markings.forEach((least, at) => {
    const source: Case | undefined = moves[at]?.source;
    for (const [place] of (source?.upper ?? last).flatMap(({ sum }) => entriesOf(sum))) {
      const surplus = marking[place] - BigInt(countAt(least, place));
      if (net.places[place].fault !== "lossy" || surplus <= 0n) continue;
      steps.push(repeated(net.rules.length + place, surplus));
      marking[place] -= surplus;
    }
    if (source !== undefined && fire(marking, source.rule)) steps.push({ do: source.index });
  });
  return { ...run, steps: compress(steps) };
}
