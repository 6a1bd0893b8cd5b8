import type { Meter } from "@myriad/core";
import type { Step } from "../../model/evidence.js";
import type { Literal } from "../../model/gates.js";
import { compress, repeated } from "../../search/runs.js";
import { type Discovery, MAX_TOKENS, Random } from "../problem.js";
import { Circuit, type Wiring } from "./circuit.js";

const SHORTEST_WALK = 64;
const LONGEST_WALK = 1 << 18;

/** How a walk ranks the few enabled rules that it draws for each step. */
const TASTES = [
  "none",
  "fixed",
  "newest",
  "oldest",
  "rarest",
  "fixed",
  "towards",
  "closer",
] as const;

/** Random walks from the initial marking, each with a taste of its own, since a uniform one sees little. */
export class Walker {
  readonly circuit: Circuit;
  /** How often each rule has fired in all walks. */
  readonly fired: Float64Array;
  private readonly random = new Random();
  private readonly ranks: Float64Array;
  private trail: number[] = [];
  private walks = 0;

  constructor(private readonly wiring: Wiring) {
    this.circuit = new Circuit(wiring);
    this.fired = new Float64Array(wiring.deltas.length);
    this.ranks = new Float64Array(wiring.deltas.length);
  }

  /**
   * One walk. Returns whether `visit` stopped it.
   *
   * @param aim What some walks lean towards.
   * @param isCurious Whether half of the walks prefer the rules that have fired least.
   */
  *walk(
    visit: () => boolean,
    aim: Literal | undefined,
    meter: Meter,
    isCurious = false,
  ): Generator<void, boolean> {
    const { circuit, random, ranks, fired } = this;
    const taste =
      isCurious && random.below(2) ? "rarest" : TASTES[random.below(aim === undefined ? 6 : 8)];
    const round = (++this.walks >> 2) + 1;
    const length = Math.min(
      LONGEST_WALK,
      (SHORTEST_WALK + ranks.length / 4) * (round & -round) ** 1.5,
    );
    const draws = taste === "none" ? 1 : 2 << random.below(taste === "closer" ? 2 : 5);
    const eagerness = [0, 0, 0.3, 1][random.below(4)];
    this.restart();
    if (taste === "fixed")
      for (let rule = 0; rule < ranks.length; rule++) ranks[rule] = random.fraction();
    if (taste === "towards") this.rankTowards(aim!);
    meter.tick(2 + (ranks.length >> 4));
    const rank = (rule: number): number => {
      if (taste === "newest") return circuit.since[rule];
      if (taste === "oldest") return -circuit.since[rule];
      if (taste === "rarest") return -fired[rule];
      if (taste !== "closer") return ranks[rule];
      circuit.fire(rule, 1);
      const distance = circuit.distance(aim!);
      circuit.fire(rule, -1);
      return -distance;
    };
    for (let step = 0; !visit(); step++) {
      if (step >= length || circuit.enabledCount === 0) return false;
      let best = circuit.enabled[random.below(circuit.enabledCount)];
      const rivals = circuit.enabledCount === 1 ? 1 : Math.min(draws, 3 * circuit.enabledCount);
      for (let drawn = 1, top = rivals > 1 ? rank(best) : 0; drawn < rivals; drawn++) {
        const rule = circuit.enabled[random.below(circuit.enabledCount)];
        const own = rank(rule);
        if (own > top) [best, top] = [rule, own];
      }
      circuit.effort += 8 + 2 * rivals;
      const most = eagerness > 0 && random.fraction() < eagerness ? this.repeats(best) : 1;
      if (!this.fire(best, most > 1 && random.below(2) ? 1 + random.below(most) : most))
        return false;
      circuit.charge(meter);
      if ((step & 255) === 255) yield;
    }
    return true;
  }

  /** A walk that fires each rule at most as often as it is allowed to. Leaves in `allowed` what is left. */
  *follow(
    allowed: Map<number, number>,
    visit: () => boolean,
    meter: Meter,
  ): Generator<void, boolean> {
    const { circuit, random } = this;
    const rules = [...allowed.keys()];
    const draws = 1 << random.below(3);
    this.restart();
    for (let step = 0; !visit(); step++) {
      const choices = rules.filter((rule) => circuit.isEnabled(rule) && allowed.get(rule)! > 0);
      if (choices.length === 0 || step > LONGEST_WALK) return false;
      // Rules with much left to do go first, as they often need what a rare one takes for good.
      let best = choices[random.below(choices.length)];
      for (let drawn = 1; drawn < draws; drawn++) {
        const rule = choices[random.below(choices.length)];
        if (allowed.get(rule)! > allowed.get(best)!) best = rule;
      }
      allowed.set(best, allowed.get(best)! - 1);
      if (!this.fire(best, 1)) return false;
      circuit.effort += 32 + 2 * rules.length;
      circuit.charge(meter);
      if ((step & 63) === 63) yield;
    }
    return true;
  }

  /** The number of steps of the present walk. */
  get length(): number {
    return this.trail.length / 2;
  }

  get lastRule(): number | undefined {
    return this.trail.at(-2);
  }

  /** The beginning of the present walk, by default without its returns to an earlier marking. */
  steps(length = this.length, isShortened = true): Step[] {
    const kept: [rule: number, times: number, hash: number][] = [];
    const positions = new Map([[0, 0]]);
    for (let at = 0; at < 2 * length; at += 2) {
      const [rule, times] = [this.trail[at], this.trail[at + 1]];
      let hash = kept.at(-1)?.[2] ?? 0;
      const delta = this.wiring.deltas[rule];
      for (let index = 0; index < delta.length; index += 2)
        hash = (hash + Math.imul(scatter(delta[index]), times * delta[index + 1])) | 0;
      kept.push([rule, times, hash]);
      const earlier = isShortened ? positions.get(hash) : undefined;
      if (earlier === undefined || !this.isCycle(kept.slice(earlier)))
        positions.set(hash, kept.length);
      else for (const [, , gone] of kept.splice(earlier)) if (gone !== hash) positions.delete(gone);
    }
    return compress(kept.map(([rule, times]) => repeated(rule, times)));
  }

  private isCycle(steps: readonly (readonly number[])[]): boolean {
    const totals = new Map<number, number>();
    for (const [rule, times] of steps) {
      const delta = this.wiring.deltas[rule];
      for (let at = 0; at < delta.length; at += 2)
        totals.set(delta[at], (totals.get(delta[at]) ?? 0) + times * delta[at + 1]);
    }
    return [...totals.values()].every((total) => total === 0);
  }

  private restart(): void {
    this.circuit.reset();
    this.trail = [];
  }

  private fire(rule: number, times: number): boolean {
    this.circuit.clock++;
    this.fired[rule]++;
    this.trail.push(rule, times);
    return this.circuit.fire(rule, times) <= MAX_TOKENS;
  }

  /** How often an enabled rule can fire in a row. One that takes nothing gets a few rounds. */
  private repeats(rule: number): number {
    const { needs, guard } = this.wiring.net.rules[rule];
    const delta = this.wiring.deltas[rule];
    let [most, largest] = [Infinity, 1];
    for (let at = 0, need = 0; at < delta.length && most > 1; at += 2) {
      largest = Math.max(largest, Math.abs(delta[at + 1]));
      if (delta[at + 1] > 0) continue;
      while (needs[need] !== delta[at]) need += 2;
      most = Math.min(
        most,
        1 +
          Math.floor(
            (this.circuit.marking[delta[at]] - (needs[need + 1] as number)) / -delta[at + 1],
          ),
      );
    }
    if (guard !== undefined) return 1;
    return Math.min(
      most === Infinity ? 1 << this.random.below(7) : most,
      Math.floor(MAX_TOKENS / largest),
    );
  }

  /** Picks one way to meet the aim, and ranks the rules by how directly they work towards it. */
  private rankTowards(aim: Literal): void {
    const { ranks, random, circuit } = this;
    const { operands, sumOf, movers, firstRule } = this.wiring;
    ranks.fill(0);
    const helpful: number[] = [];
    const reward = (literal: Literal, amount: number, isWanted: boolean): void => {
      const node = Math.abs(literal);
      const own = operands[node];
      circuit.effort += 4;
      if (sumOf[node] < 0) {
        if (literal > 0) for (const operand of own) reward(operand, amount, isWanted);
        else if (own.length > 0) reward(-own[random.below(own.length)], amount, isWanted);
        return;
      }
      const [helping, harming] =
        literal > 0 ? movers[sumOf[node]].toReversed() : movers[sumOf[node]];
      const isOpen = !circuit.holds(literal);
      if (!isWanted && (!isOpen || seen.has(literal))) return;
      seen.add(literal);
      circuit.effort += 4 * (helping.length + harming.length);
      for (const rule of harming) if (isWanted) ranks[rule] -= 1;
      for (const rule of helping) {
        if (ranks[rule] === 0 && isOpen) helpful.push(rule);
        if (isWanted || ranks[rule] === 0) ranks[rule] += isOpen ? amount : amount / 100;
      }
    };
    const seen = new Set<Literal>();
    reward(aim, 1, true);
    for (let at = 0; at < helpful.length && at < ranks.length; at++)
      reward(firstRule + helpful[at], Math.min(1, Math.abs(ranks[helpful[at]])) * 0.9, false);
  }
}

function scatter(place: number): number {
  const mixed = Math.imul(place + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) ^ (mixed >>> 13);
}

/** Walks until the wiring's first goal holds. */
export function* walkToGoal(wiring: Wiring, meter: Meter): Generator<void, Discovery> {
  const walker = new Walker(wiring);
  const [goal] = wiring.goals;
  while (!(yield* walker.walk(() => walker.circuit.holds(goal), goal, meter))) yield;
  return { method: "random-walk", steps: walker.steps() };
}
