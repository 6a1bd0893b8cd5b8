import { atomsOf, evaluateCombination, type Meter } from "@myriad/core";
import type { Run, Step } from "./evidence.js";
import { type Condition, entriesOf, type Net, type Rule, ruleAt, type Vector } from "./net.js";

/** The tokens on each place. */
export type Marking = bigint[];

export function valueOf(sum: Vector, marking: readonly bigint[]): bigint {
  return entriesOf(sum).reduce((total, [place, factor]) => total + factor * marking[place], 0n);
}

export function satisfies(marking: readonly bigint[], condition: Condition): boolean {
  return evaluateCombination(condition, ({ sum, bound }) => valueOf(sum, marking) >= bound);
}

/** Fires a rule in place. If it is not enabled, the marking is unchanged and the result false. */
export function fire(marking: Marking, { needs, delta, guard, assignments = [] }: Rule): boolean {
  if (entriesOf(needs).some(([place, count]) => marking[place] < count)) return false;
  if (guard !== undefined && !satisfies(marking, guard)) return false;
  const results = assignments.map(({ sum, constant }) => valueOf(sum, marking) + BigInt(constant));
  if (results.some((result) => result < 0n)) return false;
  for (const [place, change] of entriesOf(delta)) marking[place] += change;
  assignments.forEach(({ place }, at) => (marking[place] = results[at]));
  return true;
}

/** A natural number from evidence, which may hold anything. */
export function parseNatural(text: unknown): bigint {
  if (typeof text === "string" && /^\d+$/.test(text)) return BigInt(text);
  throw new TypeError("a count must be a natural number, as text");
}

/** What a sequence of plain rules needs, and what it changes. */
export class Effect {
  readonly needs = new Map<number, bigint>();
  readonly delta = new Map<number, bigint>();

  static of({ needs, delta }: Pick<Rule, "needs" | "delta">): Effect {
    const effect = new Effect();
    for (const [place, count] of entriesOf(needs)) effect.needs.set(place, count);
    for (const [place, count] of entriesOf(delta)) effect.delta.set(place, count);
    return effect;
  }

  /** Appends `times` rounds of another effect. */
  append(next: Effect, times: bigint): this {
    if (times === 0n) return this;
    for (const [place, count] of next.needs) {
      const change = next.delta.get(place) ?? 0n;
      const needed =
        count - (change < 0n ? (times - 1n) * change : 0n) - (this.delta.get(place) ?? 0n);
      if (needed > (this.needs.get(place) ?? 0n)) this.needs.set(place, needed);
    }
    for (const [place, change] of next.delta)
      this.delta.set(place, (this.delta.get(place) ?? 0n) + times * change);
    return this;
  }

  applyTo(marking: Marking): boolean {
    if ([...this.needs].some(([place, count]) => marking[place] < count)) return false;
    for (const [place, change] of this.delta) marking[place] += change;
    return true;
  }
}

function ruleOf(net: Net, index: unknown): Rule {
  const rule = Number.isInteger(index) ? ruleAt(net, index as number) : undefined;
  if (rule === undefined) throw new TypeError("a step names no rule");
  return rule;
}

export const timesOf = ({ times = "1" }: Step): bigint => parseNatural(times);

/** The rules that some steps really fire. */
export function rulesIn(net: Net, steps: readonly Step[]): number[] {
  return steps
    .filter((step) => timesOf(step) > 0n)
    .flatMap((step) =>
      Array.isArray(step.do) ? rulesIn(net, step.do) : ruleOf(net, step.do) && [step.do as number],
    );
}

function effectOf(net: Net, body: Step["do"], meter: Meter): Effect {
  meter.tick();
  if (!Array.isArray(body)) return Effect.of(ruleOf(net, body));
  return body.reduce(
    (all: Effect, step: Step) => all.append(effectOf(net, step.do, meter), timesOf(step)),
    new Effect(),
  );
}

/** Performs steps in place. Repeats are multiplied out where that is exact, so they may be huge. */
export function perform(net: Net, marking: Marking, steps: readonly Step[], meter: Meter): boolean {
  return steps.every((step) => {
    const body = step.do;
    const once = (): boolean =>
      Array.isArray(body) ? perform(net, marking, body, meter) : fire(marking, ruleOf(net, body));
    const rules =
      step.times === undefined ? [] : rulesIn(net, [step]).map((index) => ruleOf(net, index));
    const adds = rules.length > 0 && rules.every(({ assignments }) => !assignments?.length);
    for (let left = timesOf(step); left > 0n; left--) {
      meter.tick();
      const guards = adds ? rules.flatMap(({ guard }) => guard ?? []) : undefined;
      if (guards?.length === 0)
        return new Effect().append(effectOf(net, body, meter), left).applyTo(marking);
      if (guards !== undefined && left > 2n) {
        const effect = effectOf(net, body, meter);
        const all = new Effect().append(effect, left);
        if (!Array.isArray(body) && keepsTruth(rules[0], marking, left))
          return satisfies(marking, guards[0]) && all.applyTo(marking);
        if (guards.every(isConvex)) {
          // The rounds start along a line, so what holds in the first and the last holds in all.
          const between = new Effect().append(effect, left - 2n);
          return once() && between.applyTo(marking) && once();
        }
      }
      if (!once()) return false;
    }
    return true;
  });
}

function isConvex(guard: Condition): boolean {
  if (guard.kind === "and") return guard.operands.every(isConvex);
  return (guard.kind === "not" ? guard.operand : guard).kind === "atLeast";
}

/** Along a line of markings, an inequality that is the same at both ends never changes. */
function keepsTruth({ guard, delta }: Rule, marking: Marking, times: bigint): boolean {
  const last = [...marking];
  for (const [place, change] of entriesOf(delta)) last[place] += (times - 1n) * change;
  return atomsOf(guard!).every((atom) => satisfies(marking, atom) === satisfies(last, atom));
}

export function initialMarking({ places }: Net, { initial }: Run): Marking | undefined {
  const marking = places.map(({ least }) => BigInt(least));
  for (const [place, count] of initial) {
    if (!Number.isInteger(place) || places[place] === undefined) return undefined;
    marking[place] = parseNatural(count);
  }
  const allowed = places.every(
    ({ least, most }, at) => marking[at] >= least && marking[at] <= (most ?? Infinity),
  );
  return allowed ? marking : undefined;
}

/** The marking at the end of a run, if it is one. */
export function replay(net: Net, run: Run, meter: Meter): Marking | undefined {
  const marking = initialMarking(net, run);
  return marking && perform(net, marking, run.steps, meter) ? marking : undefined;
}
