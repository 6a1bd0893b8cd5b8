import type { Literal } from "../../model/gates.js";
import type { Circuit } from "./circuit.js";

/**
 * Stubborn sets for a goal (Schmidt, "Stubborn Sets for Standard Properties", 1999). Every run to the
 * goal has a rule of the set, and the first of those can be moved to its front.
 */
export class Stubborn {
  /** For each direction of a sum, the rules that a move in it may disable. */
  private readonly harmed: number[][];
  private readonly ruleStamps: Int32Array;
  /** Directions whose movers are in the set, and those whose victims are. */
  private readonly moverStamps: Int32Array;
  private readonly harmStamps: Int32Array;
  private stamp = 0;
  private readonly open: number[] = [];
  private found: number[] = [];

  constructor(private readonly circuit: Circuit) {
    const { sums, deltas, firstRule, operands, sumOf } = circuit.wiring;
    this.harmed = Array.from({ length: 2 * sums.length }, () => []);
    this.ruleStamps = new Int32Array(deltas.length);
    this.moverStamps = new Int32Array(2 * sums.length);
    this.harmStamps = new Int32Array(2 * sums.length);
    const note = (literal: Literal, rule: number): void => {
      const node = Math.abs(literal);
      if (sumOf[node] >= 0) this.harmed[2 * sumOf[node] + (literal > 0 ? 0 : 1)].push(rule);
      for (const operand of operands[node]) note(Math.sign(literal) * operand, rule);
    };
    deltas.forEach((_, rule) => note(firstRule + rule, rule));
  }

  /** The enabled rules of a stubborn set for a false goal. */
  rulesFor(goal: Literal): number[] {
    const { circuit, open, harmStamps } = this;
    const { firstRule, changes } = circuit.wiring;
    const stamp = ++this.stamp;
    this.found = [];
    open.length = 0;
    this.require(goal);
    for (let at = 0; at < open.length && this.found.length < circuit.enabledCount; at++) {
      const rule = open[at];
      if (!circuit.isEnabled(rule)) {
        this.require(firstRule + rule);
        continue;
      }
      const own = changes[rule];
      for (let index = 0; index < own.length; index += 2) {
        const direction = 2 * own[index] + (own[index + 1] > 0 ? 1 : 0);
        if (harmStamps[direction] !== stamp) this.include(this.harmed[direction]);
        harmStamps[direction] = stamp;
      }
    }
    return this.found;
  }

  private include(rules: readonly number[]): void {
    const { ruleStamps, stamp, circuit } = this;
    circuit.effort += rules.length;
    for (let at = 0; at < rules.length; at++) {
      const rule = rules[at];
      if (ruleStamps[rule] === stamp) continue;
      ruleStamps[rule] = stamp;
      this.open.push(rule);
      if (circuit.isEnabled(rule)) this.found.push(rule);
    }
  }

  /** Includes rules of which one must fire before a false literal can be true. */
  private require(literal: Literal): void {
    const { circuit } = this;
    const { sumOf, movers } = circuit.wiring;
    const node = Math.abs(literal);
    if (sumOf[node] >= 0) {
      const direction = 2 * sumOf[node] + (literal > 0 ? 1 : 0);
      if (this.moverStamps[direction] !== this.stamp)
        this.include(movers[sumOf[node]][direction & 1]);
      this.moverStamps[direction] = this.stamp;
      return;
    }
    const operands = circuit.wiring.operands[node];
    circuit.effort += 2 * operands.length;
    if (literal < 0) {
      for (const operand of operands) this.require(-operand);
      return;
    }
    let [best, least] = [0, Infinity];
    for (let at = 0; at < operands.length && least > 0; at++) {
      const cost = circuit.holds(operands[at]) ? Infinity : this.cost(operands[at]);
      if (cost < least) [best, least] = [operands[at], cost];
    }
    this.require(best);
  }

  /** About how many rules a false literal would add. */
  private cost(literal: Literal): number {
    const { sumOf, movers, operands } = this.circuit.wiring;
    const node = Math.abs(literal);
    if (sumOf[node] < 0)
      return literal < 0
        ? operands[node].reduce((sum, operand) => sum + this.cost(-operand), 0)
        : 4;
    const direction = 2 * sumOf[node] + (literal > 0 ? 1 : 0);
    return this.moverStamps[direction] === this.stamp
      ? 0
      : movers[sumOf[node]][direction & 1].length;
  }
}
