import { getOrCreate, type Meter } from "@myriad/core";
import { Gates, type Literal } from "../../model/gates.js";
import { enabling } from "../../model/goals.js";
import type { Condition, Net } from "../../model/net.js";

/** A wider conjunction counts its false operands instead of adding up their distances. */
const WIDE = 64;

/** A net that fits doubles, with its rules' preconditions and some goals as one graph of gates. */
export class Wiring {
  readonly goals: readonly Literal[];
  /** Node `firstRule + t` is true while rule t is enabled. */
  readonly firstRule: number;
  /** For each node, its operands. An inequality has none. */
  readonly operands: (readonly Literal[])[];
  readonly parents: Literal[][];
  /** For each inequality, its sum, or else -1; and its bound. */
  readonly sumOf: Int32Array;
  readonly bounds: Float64Array;
  readonly sums: (readonly number[])[] = [];
  readonly atomsOn: number[][] = [];
  /** For each place, the sums that have it and its factors there, in turn. */
  readonly sumsAt: number[][];
  readonly deltas: (readonly number[])[];
  /** For each rule, the sums that it changes and by how much, in turn. */
  readonly changes: number[][];
  /** For each sum, the rules that lower it and those that raise it. */
  readonly movers: [lowering: number[], raising: number[]][] = [];

  constructor(
    readonly net: Net,
    conditions: readonly Condition[],
    meter: Meter,
  ) {
    const gates = new Gates();
    const preconditions = net.rules.map((rule) => {
      meter.tick(2 + rule.needs.length);
      const condition = enabling(rule);
      return (condition.kind === "and" ? condition.operands : [condition]).map((part) =>
        gates.literalOf(part),
      );
    });
    this.goals = conditions.map((condition) => gates.literalOf(condition));
    const { nodes } = gates;
    meter.tick(2 * nodes.length);
    this.firstRule = nodes.length;
    this.operands = [
      ...nodes.map((node) => (node.kind === "and" ? node.operands : [])),
      ...preconditions,
    ];
    this.parents = this.operands.map(() => []);
    this.operands.forEach((operands, gate) => {
      for (const operand of operands)
        this.parents[Math.abs(operand)].push(operand > 0 ? gate : -gate);
    });
    this.sumOf = new Int32Array(this.operands.length).fill(-1);
    this.bounds = new Float64Array(this.operands.length);
    this.sumsAt = net.places.map(() => []);
    const numbers = new Map<string, number>();
    nodes.forEach((node, index) => {
      if (node.kind === "and") return;
      const sum = getOrCreate(numbers, `${node.sum}`, () => this.addSum(node.sum as number[]));
      this.sumOf[index] = sum;
      this.bounds[index] = Number(node.bound);
      this.atomsOn[sum].push(index);
    });
    this.deltas = net.rules.map(({ delta }) => delta as number[]);
    const totals = new Float64Array(this.sums.length);
    this.changes = this.deltas.map((delta, rule) => this.changesOf(delta, rule, totals, meter));
  }

  private addSum(sum: readonly number[]): number {
    for (let at = 0; at < sum.length; at += 2)
      this.sumsAt[sum[at]].push(this.sums.length, sum[at + 1]);
    this.atomsOn.push([]);
    this.movers.push([[], []]);
    return this.sums.push(sum) - 1;
  }

  private changesOf(
    delta: readonly number[],
    rule: number,
    totals: Float64Array,
    meter: Meter,
  ): number[] {
    const touched: number[] = [];
    for (let at = 0; at < delta.length; at += 2) {
      const sums = this.sumsAt[delta[at]];
      for (let index = 0; index < sums.length; index += 2) {
        touched.push(sums[index]);
        totals[sums[index]] += sums[index + 1] * delta[at + 1];
      }
    }
    meter.tick(1 + (touched.length >> 2));
    const changes: number[] = [];
    for (const sum of touched) {
      if (totals[sum] === 0) continue;
      changes.push(sum, totals[sum]);
      this.movers[sum][totals[sum] > 0 ? 1 : 0].push(rule);
      totals[sum] = 0;
    }
    return changes;
  }
}

/** One marking, with the truth of every gate. A step touches only the gates whose truth changes. */
export class Circuit {
  readonly marking: Float64Array;
  readonly values: Float64Array;
  /** The first `enabledCount` entries are the enabled rules. */
  readonly enabled: Int32Array;
  enabledCount = 0;
  /** For each enabled rule, the value of `clock` when it became so. */
  readonly since: Float64Array;
  clock = 0;
  /** Gates visited so far, for the meter. */
  effort = 0;
  /** For each node, how many operands are false; 1 for a false inequality. */
  private readonly missing: Int32Array;
  private readonly positions: Int32Array;

  constructor(readonly wiring: Wiring) {
    const { net, operands, firstRule, sumOf, bounds } = wiring;
    this.marking = new Float64Array(net.places.length);
    this.values = new Float64Array(wiring.sums.length);
    this.enabled = new Int32Array(net.rules.length);
    this.positions = new Int32Array(net.rules.length);
    this.since = new Float64Array(net.rules.length);
    this.missing = new Int32Array(operands.length);
    operands.forEach((own, node) => {
      if (sumOf[node] >= 0) this.missing[node] = bounds[node] > 0 ? 1 : 0;
      for (const operand of own) if (!this.holds(operand)) this.missing[node]++;
      if (node >= firstRule && this.missing[node] === 0) this.flip(node, true);
    });
    this.reset();
  }

  holds(literal: Literal): boolean {
    return literal > 0 ? this.missing[literal] === 0 : this.missing[-literal] !== 0;
  }

  isEnabled(rule: number): boolean {
    return this.missing[this.wiring.firstRule + rule] === 0;
  }

  reset(): void {
    this.wiring.net.places.forEach(({ least }, place) => this.set(place, least as number));
    this.effort += this.marking.length >> 1;
  }

  set(place: number, tokens: number): void {
    const change = tokens - this.marking[place];
    if (change === 0) return;
    this.marking[place] = tokens;
    this.shift(this.wiring.sumsAt[place], change);
  }

  /** Applies a rule's change some number of times, which may be negative. Returns the most tokens seen. */
  fire(rule: number, times: number): number {
    const { marking } = this;
    const delta = this.wiring.deltas[rule];
    let most = 0;
    for (let at = 0; at < delta.length; at += 2) {
      const tokens = (marking[delta[at]] += times * delta[at + 1]);
      if (tokens > most) most = tokens;
    }
    this.shift(this.wiring.changes[rule], times);
    return most;
  }

  /** Roughly how many tokens must move to make a literal true. */
  distance(literal: Literal): number {
    if (this.holds(literal)) return 0;
    const { sumOf, bounds } = this.wiring;
    const node = Math.abs(literal);
    if (sumOf[node] >= 0) {
      const shortfall = bounds[node] - this.values[sumOf[node]];
      return literal > 0 ? shortfall : 1 - shortfall;
    }
    const operands = this.wiring.operands[node];
    if (literal > 0 && operands.length > WIDE) return this.missing[node];
    this.effort += operands.length;
    let result = literal > 0 ? 0 : Infinity;
    for (let at = 0; at < operands.length && (literal > 0 || result > 1); at++) {
      if (literal > 0) result += this.distance(operands[at]);
      else result = Math.min(result, this.distance(-operands[at]));
    }
    return result;
  }

  /** Gives the meter the effort since the last call. */
  charge(meter: Meter): void {
    meter.tick(this.effort >> 6);
    this.effort &= 63;
  }

  private shift(changes: readonly number[], times: number): void {
    const { values, missing } = this;
    const { atomsOn, bounds } = this.wiring;
    this.effort += changes.length;
    for (let at = 0; at < changes.length; at += 2) {
      const value = (values[changes[at]] += times * changes[at + 1]);
      const atoms = atomsOn[changes[at]];
      for (let index = 0; index < atoms.length; index++) {
        const atom = atoms[index];
        const lacks = value >= bounds[atom] ? 0 : 1;
        if (lacks === missing[atom]) continue;
        missing[atom] = lacks;
        this.flip(atom, lacks === 0);
      }
    }
  }

  private flip(node: number, truth: boolean): void {
    const { missing, enabled, positions } = this;
    const rule = node - this.wiring.firstRule;
    if (rule >= 0) {
      if (truth) {
        enabled[(positions[rule] = this.enabledCount++)] = rule;
        this.since[rule] = this.clock;
      } else positions[(enabled[positions[rule]] = enabled[--this.enabledCount])] = positions[rule];
      return;
    }
    const parents = this.wiring.parents[node];
    this.effort += parents.length;
    for (let at = 0; at < parents.length; at++) {
      const parent = parents[at];
      const gate = parent > 0 ? parent : -parent;
      if (parent > 0 === truth) {
        if (--missing[gate] === 0) this.flip(gate, true);
      } else if (missing[gate]++ === 0) this.flip(gate, false);
    }
  }
}
