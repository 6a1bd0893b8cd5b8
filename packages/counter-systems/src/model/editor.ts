import { mapAtoms, TRUE } from "@myriad/core";
import { atLeast } from "./conditions.js";
import type { Simplification } from "./evidence.js";
import { deadlock, placesIn } from "./goals.js";
import {
  type Condition,
  type Count,
  entriesOf,
  type Net,
  type Rule,
  toCount,
  type Vector,
  vectorOf,
} from "./net.js";
import { Effect } from "./semantics.js";

/** A condition, or the deadlocks of whatever net it is asked of. */
export type Goal = Condition | "deadlock";

export interface Edited {
  readonly net: Net;
  readonly condition: Condition;
  /** For each rule, its number in the editor. */
  readonly origins: readonly number[];
}

/** What a rule needs of a place, and what it changes there. */
export function arcsAt({ needs, delta }: Rule, place: number): [needs: Count, delta: Count] {
  return [entryAt(needs, place), entryAt(delta, place)];
}

function entryAt(vector: Vector, place: number): Count {
  let [low, high] = [0, vector.length / 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (vector[2 * middle] < place) low = middle + 1;
    else high = middle;
  }
  return vector[2 * low] === place ? vector[2 * low + 1] : 0;
}

/**
 * Carries out simplifications on a spelled-out net, without asking whether they are allowed. Places
 * and rules keep their numbers, and new rules come last.
 */
export class NetEditor {
  readonly rules: (Rule | undefined)[] = [];
  /** For each place that is still there, the rules that need or change it. */
  readonly touching: (Set<number> | undefined)[];
  /** For each fused rule, the two that it does in turn. */
  readonly parts = new Map<number, readonly [number, number]>();
  private readonly guarded = new Set<number>();
  private read: ReadonlySet<number>;

  constructor(
    readonly net: Net,
    public goal: Goal,
  ) {
    this.touching = net.places.map(() => new Set());
    for (const rule of net.rules) {
      this.add(rule);
      if (rule.guard) for (const place of placesIn(rule.guard)) this.guarded.add(place);
    }
    this.read = placesIn(goal === "deadlock" ? TRUE : goal);
  }

  isRead(place: number): boolean {
    return this.read.has(place);
  }

  /** Whether the condition or a guard reads a place. */
  isObserved(place: number): boolean {
    return this.read.has(place) || this.guarded.has(place);
  }

  apply(step: Simplification): void {
    if (step.kind === "constants") return this.substituteConstants();
    if (step.kind === "idle" || step.kind === "dominated") return this.remove(step.rule);
    if (step.kind === "starved")
      return this.needingMore(step.places).forEach((rule) => this.remove(rule));
    const { place } = step;
    const users = [...this.touching[place]!];
    if (step.kind === "fuse") {
      const side = (sign: number): number[] =>
        users.filter((rule) => arcsAt(this.rules[rule]!, place)[1] === sign);
      for (const first of side(1)) for (const second of side(-1)) this.fuse(first, second);
      for (const rule of users) this.remove(rule);
    } else for (const rule of users) this.rules[rule] = without(this.rules[rule]!, place);
    this.touching[place] = undefined;
  }

  /** The rules that need more of one of these places than it starts with. */
  needingMore(places: readonly number[]): Set<number> {
    const isShort = (place: number, rule: number): boolean =>
      arcsAt(this.rules[rule]!, place)[0] > this.net.places[place].least;
    return new Set(
      places.flatMap((place) => [...this.touching[place]!].filter((rule) => isShort(place, rule))),
    );
  }

  /** What is left, numbered anew. */
  result(): Edited {
    const places = this.net.places.filter((_, place) => this.touching[place]);
    let next = 0;
    const numbers = this.touching.map((users) => (users ? next++ : -1));
    const renumber = (vector: Vector): Vector =>
      vector.map((entry, at) => (at % 2 ? entry : numbers[entry as number]));
    const translate = (condition: Condition): Condition =>
      mapAtoms(condition, ({ sum, bound }) => atLeast(renumber(sum), bound));
    const origins = this.rules.flatMap((rule, at) => (rule ? [at] : []));
    const rules = origins.map((at) => {
      const { name, needs, delta, guard } = this.rules[at]!;
      return {
        name,
        needs: renumber(needs),
        delta: renumber(delta),
        guard: guard && translate(guard),
      };
    });
    const net = { places, rules };
    return {
      net,
      origins,
      condition: this.goal === "deadlock" ? deadlock(net) : translate(this.goal),
    };
  }

  private add(rule: Rule): number {
    const index = this.rules.push(rule) - 1;
    for (const vector of [rule.needs, rule.delta])
      for (let at = 0; at < vector.length; at += 2) this.touching[vector[at] as number]!.add(index);
    return index;
  }

  private remove(index: number): void {
    const { needs, delta } = this.rules[index]!;
    for (const vector of [needs, delta])
      for (let at = 0; at < vector.length; at += 2)
        this.touching[vector[at] as number]!.delete(index);
    this.rules[index] = undefined;
  }

  private fuse(first: number, second: number): void {
    const [one, other] = [this.rules[first]!, this.rules[second]!];
    const { needs, delta } = Effect.of(one).append(Effect.of(other), 1n);
    const rule = {
      name: other.name,
      needs: vectorOf(needs),
      delta: vectorOf(delta),
      guard: one.guard ?? other.guard,
    };
    this.parts.set(this.add(rule), [first, second]);
  }

  /** Puts the value of each place that no rule changes into the condition. */
  private substituteConstants(): void {
    if (this.goal === "deadlock") return;
    const isConstant = (place: number): boolean =>
      [...this.touching[place]!].every((rule) => arcsAt(this.rules[rule]!, place)[1] === 0);
    const constants = new Set([...this.read].filter(isConstant));
    this.goal = mapAtoms(this.goal, ({ sum, bound }): Condition => {
      let rest = BigInt(bound);
      const varying = entriesOf(sum).filter(([place, factor]) => {
        if (constants.has(place)) rest -= factor * BigInt(this.net.places[place].least);
        return !constants.has(place);
      });
      if (rest <= 0n && varying.every(([, factor]) => factor > 0n)) return TRUE;
      const isHopeless = rest > 0n && varying.every(([, factor]) => factor < 0n);
      return atLeast(isHopeless ? [] : vectorOf(varying), toCount(rest));
    });
    this.read = placesIn(this.goal);
  }
}

function without(rule: Rule, place: number): Rule {
  const drop = (vector: Vector): Vector =>
    vector.filter((_, at) => vector[at - (at % 2)] !== place);
  return { name: rule.name, needs: drop(rule.needs), delta: drop(rule.delta), guard: rule.guard };
}
