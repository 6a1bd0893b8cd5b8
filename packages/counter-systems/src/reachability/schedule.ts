import type { Meter } from "@myriad/core";
import type { Step } from "../model/evidence.js";
import { entriesOf, type Net, type Rule } from "../model/net.js";
import { Effect, fire, type Marking, perform, timesOf } from "../model/semantics.js";
import { compress, repeated } from "../search/runs.js";
import type { Random } from "./problem.js";

/** A repeat of a longer stretch is not noticed. */
const LONGEST_LOOP = 40;

/** Repeats with guards are replayed one by one, so they stay short. */
const GUARDED_ROUNDS = 1000n;

export type Tally = Map<number, bigint>;

/** How often some steps fire each rule. */
export function tallyOf(steps: readonly Step[], rounds = 1n, tally: Tally = new Map()): Tally {
  for (const step of steps) {
    const times = rounds * timesOf(step);
    if (typeof step.do === "number") tally.set(step.do, (tally.get(step.do) ?? 0n) + times);
    else tallyOf(step.do, times, tally);
  }
  return tally;
}

/** How often an effect can be had in a row, up to a limit. */
function roundsOf({ needs, delta }: Effect, marking: Marking, limit: bigint): bigint {
  let most = limit;
  for (const [place, count] of needs) {
    if (marking[place] < count) return 0n;
    const change = delta.get(place) ?? 0n;
    if (change < 0n && (marking[place] - count) / -change + 1n < most)
      most = (marking[place] - count) / -change + 1n;
  }
  return most;
}

interface Piece {
  readonly step: Step;
  readonly effect: Effect;
  readonly key: string;
}

/** Fires rules in bulk, and goes round each loop that shows up twice as often as it can. */
class Schedule {
  readonly pieces: Piece[] = [];

  constructor(
    private readonly net: Net,
    readonly marking: Marking,
    readonly left: Tally,
    private readonly meter: Meter,
  ) {}

  tryRule(index: number, isBulk: boolean): boolean {
    const rule: Rule = this.net.rules[index];
    if (
      !this.left.has(index) ||
      entriesOf(rule.needs).some(([place, count]) => this.marking[place] < count)
    )
      return false;
    if (rule.guard && !fire([...this.marking], rule)) return false;
    const effect = Effect.of(rule);
    this.append(
      index,
      effect,
      isBulk && !rule.guard ? roundsOf(effect, this.marking, this.left.get(index)!) : 1n,
    );
    while (this.repeatLoop());
    return true;
  }

  private append(body: Step["do"], once: Effect, rounds: bigint): void {
    const step = repeated(body, rounds);
    const effect = new Effect().append(once, rounds);
    effect.applyTo(this.marking);
    for (const [rule, times] of tallyOf([step])) {
      if (this.left.get(rule) === times) this.left.delete(rule);
      else this.left.set(rule, this.left.get(rule)! - times);
    }
    this.meter.tick(4 + effect.needs.size);
    this.pieces.push({ step, effect, key: JSON.stringify(step) });
  }

  private repeatLoop(): boolean {
    const { pieces, left, marking, net } = this;
    const end = pieces.length;
    for (let length = 1; length <= LONGEST_LOOP && 2 * length <= end; length++) {
      let same = 0;
      while (same < length && pieces[end - 1 - same].key === pieces[end - 1 - same - length].key)
        same++;
      if (same < length) continue;
      const loop = pieces.slice(end - length);
      const body = loop.map(({ step }) => step);
      const effect = loop.reduce((all, piece) => all.append(piece.effect, 1n), new Effect());
      const tally = [...tallyOf(body)];
      const allowed = tally
        .map(([rule, times]) => (left.get(rule) ?? 0n) / times)
        .reduce((a, b) => (a < b ? a : b));
      let rounds = roundsOf(effect, marking, allowed);
      if (tally.some(([rule]) => net.rules[rule].guard)) {
        const [trial, most] = [[...marking], rounds];
        for (
          rounds = 0n;
          rounds < most && rounds < GUARDED_ROUNDS && perform(net, trial, body, this.meter);
        )
          rounds++;
      }
      if (rounds < 2n) continue;
      this.append(body, effect, rounds);
      pieces.splice(end - 2 * length, 2 * length);
      const step =
        length === 1 && body[0].times === undefined
          ? repeated(body[0].do, rounds + 2n)
          : repeated(body, rounds + 2n);
      pieces[pieces.length - 1] = {
        step,
        effect: new Effect().append(effect, rounds + 2n),
        key: JSON.stringify(step),
      };
      return true;
    }
    return false;
  }
}

/**
 * Tries to fire each rule as often as a tally says, so that runs of any length come out compressed.
 * On success the marking is moved to the end of the run.
 */
export function* schedule(
  net: Net,
  marking: Marking,
  tally: Tally,
  { tries, random }: { readonly tries: number; readonly random: Random },
  meter: Meter,
): Generator<void, Step[] | undefined> {
  const used = [...tally].filter(([, count]) => count > 0n);
  for (let attempt = 0; attempt < tries; attempt++) {
    // Frequent rules go first, as they often need what a rare one takes for good.
    const ranks = new Map(
      used.map(([rule, count]) => [rule, attempt === 0 ? -Number(count) : random.fraction()]),
    );
    const order = [...ranks.keys()].sort((a, b) => ranks.get(a)! - ranks.get(b)!);
    const plan = new Schedule(net, [...marking], new Map(used), meter);
    const isBulk = attempt % 4 !== 3;
    for (let steps = 0, next = 0; plan.left.size > 0 && steps < 300 + 30 * order.length; steps++) {
      // Odd attempts go round the rules, and even ones always start with the first.
      const from = attempt % 2 ? next : 0;
      const offset = order.findIndex((_, at) =>
        plan.tryRule(order[(from + at) % order.length], isBulk),
      );
      meter.tick(1 + ((offset < 0 ? order.length : offset) >> 1));
      if (offset < 0) break;
      next = from + offset + 1;
      yield;
    }
    if (plan.left.size > 0) continue;
    plan.marking.forEach((tokens, place) => (marking[place] = tokens));
    return compress(plan.pieces.map(({ step }) => step));
  }
  return undefined;
}
