import { type Meter, PriorityQueue, range } from "@myriad/core";
import { type Estimator, openEstimator } from "@myriad/solvers/linear";
import { forEachEntry } from "../analysis/vectors.js";
import type { Literal } from "../model/gates.js";
import type { Circuit, Wiring } from "./explicit/circuit.js";
import { Exploration } from "./explicit/explore.js";
import { type Discovery, Random } from "./problem.js";

const TOLERANCE = 1e-6;

/** The search starts again after this many programs without progress, and then gets more patient. */
const FIRST_PATIENCE = 30;
const PATIENCE_GROWTH = 1.1;

/** How often each rule fires in a cheapest solution of the state equation. */
interface Plan {
  readonly counts: ReadonlyMap<number, number>;
  readonly penalties: Float64Array;
}

interface Node {
  readonly index: number;
  /** What is left of an ancestor's plan. Without it, the node must solve its own program. */
  readonly plan?: Plan;
}

/** The inequalities that the goal is a conjunction of, if it is one. */
export function conjunctsOf({ sumOf, operands, goals }: Wiring): readonly Literal[] | undefined {
  const [goal] = goals;
  const parts = goal > 0 && sumOf[goal] < 0 ? operands[goal] : [goal];
  return parts.every((part) => sumOf[Math.abs(part)] >= 0) ? parts : undefined;
}

/** The state equation from any marking to the goal. */
class Planner {
  private readonly sums: (readonly number[])[];
  private readonly lower: number[];
  private readonly upper: number[];

  constructor(
    private readonly wiring: Wiring,
    conjuncts: readonly Literal[],
  ) {
    const { places } = wiring.net;
    const sums = (this.sums = places.map((_, place): readonly number[] => [place, 1]));
    const lower = (this.lower = places.map(() => 0));
    const upper = (this.upper = places.map(() => Infinity));
    for (const literal of conjuncts) {
      const sum = wiring.sums[wiring.sumOf[Math.abs(literal)]];
      const row = sum.length === 2 ? sum[0] : sums.push(sum) - 1;
      const bound = wiring.bounds[Math.abs(literal)];
      lower[row] = Math.max(lower[row] ?? -Infinity, literal > 0 ? bound : -Infinity);
      upper[row] = Math.min(upper[row] ?? Infinity, literal > 0 ? Infinity : bound - 1);
    }
  }

  /** What each rule adds to each sum. */
  rows(): number[][] {
    const { places, rules } = this.wiring.net;
    const changes = places.map((): number[] => []);
    rules.forEach(({ delta }, rule) =>
      forEachEntry(delta, (place, change) => changes[place].push(rule, change as number)),
    );
    return this.sums.map((sum) => {
      const totals = new Map<number, number>();
      forEachEntry(sum, (place, factor) =>
        forEachEntry(changes[place], (rule, change) =>
          totals.set(rule, (totals.get(rule) ?? 0) + (factor as number) * (change as number)),
        ),
      );
      return [...totals].filter(([, total]) => total !== 0).flat();
    });
  }

  planFrom(circuit: Circuit, estimator: Estimator): Plan | undefined {
    const [least, most] = [Float64Array.from(this.lower), Float64Array.from(this.upper)];
    this.sums.forEach((sum, row) => {
      for (let at = 0; at < sum.length; at += 2) {
        const part = sum[at + 1] * circuit.marking[sum[at]];
        least[row] -= part;
        most[row] -= part;
      }
    });
    circuit.effort += 2 * least.length;
    const estimate = estimator.solve(least, most);
    if (estimate === undefined) return undefined;
    const { values, penalties } = estimate;
    const used = range(values.length).filter((rule) => values[rule] > TOLERANCE);
    return { counts: new Map(used.map((rule) => [rule, values[rule]])), penalties };
  }
}

/** The planned firings, where those that the others can never enable count twice. */
function costOf({ counts }: Plan, circuit: Circuit): number {
  const { rules } = circuit.wiring.net;
  const fed = new Set<number>();
  const isStranded = (rule: number): boolean => {
    const [needs, delta] = [rules[rule].needs, rules[rule].delta] as (readonly number[])[];
    for (let at = 0; at < needs.length; at += 2)
      if (circuit.marking[needs[at]] < needs[at + 1] && !fed.has(needs[at])) return true;
    for (let at = 0; at < delta.length; at += 2) if (delta[at + 1] > 0) fed.add(delta[at]);
    return false;
  };
  const planned = [...counts.keys()].filter((rule) => counts.get(rule)! > TOLERANCE);
  let stranded = planned;
  for (let before = Infinity; stranded.length < before; stranded = stranded.filter(isStranded)) {
    before = stranded.length;
    circuit.effort += 4 * before;
  }
  return [...planned, ...stranded].reduce((sum, rule) => sum + counts.get(rule)!, 0);
}

/** One greedy search from the start. Noise in the priorities makes each go its own way. */
function* descend(
  wiring: Wiring,
  planFrom: (circuit: Circuit) => Plan | undefined,
  { patience, random }: { readonly patience: number; readonly random: Random },
  meter: Meter,
): Generator<void, Discovery | "stuck" | undefined> {
  const exploration = new Exploration(wiring);
  const { circuit } = exploration;
  const queue = new PriorityQueue<Node>();
  const push = (node: Node, cost: number): void => queue.push(node, cost + random.fraction() / 2);
  push({ index: 0 }, 0);
  let [best, fruitless] = [Infinity, 0];
  for (let node; (node = queue.pop()) !== undefined; yield circuit.charge(meter)) {
    if (!exploration.load(node.index)) return undefined;
    if (circuit.holds(wiring.goals[0]))
      return { method: "guided-search", steps: exploration.stepsTo(node.index) };
    const plan = node.plan ?? planFrom(circuit);
    if (plan === undefined) continue;
    const cost = costOf(plan, circuit);
    if (cost < best - 0.5) [best, fruitless] = [cost, 0];
    else if (node.plan === undefined && ++fruitless > patience) return "stuck";
    for (const rule of exploration.enabled()) {
      const index = exploration.follow(rule);
      if (index < 0) continue;
      const left = (plan.counts.get(rule) ?? 0) - 1;
      if (left < -TOLERANCE) {
        push({ index }, cost + 1 + left / 2 + plan.penalties[rule]);
        continue;
      }
      const rest = { ...plan, counts: new Map(plan.counts).set(rule, left) };
      circuit.effort += 16 * rest.counts.size;
      circuit.fire(rule, 1);
      push({ index, plan: rest }, costOf(rest, circuit));
      circuit.fire(rule, -1);
    }
  }
  return undefined;
}

/**
 * Greedy search by the fewest firings that solve the state equation (Blondin, Haase and Offtermatt,
 * "Directed Reachability for Infinite-State Systems", 2021). It is in floating point, so it only finds runs.
 */
export async function* searchByEstimate(
  wiring: Wiring,
  meter: Meter,
): AsyncGenerator<void, Discovery | undefined> {
  const conjuncts = conjunctsOf(wiring);
  const { rules } = wiring.net;
  if (conjuncts === undefined || rules.length === 0) return undefined;
  const planner = new Planner(wiring, conjuncts);
  const estimator = await openEstimator(rules.length, planner.rows(), meter);
  const planFrom = (circuit: Circuit): Plan | undefined => planner.planFrom(circuit, estimator);
  const random = new Random();
  try {
    for (let patience = FIRST_PATIENCE; ; patience *= PATIENCE_GROWTH) {
      const outcome = yield* descend(wiring, planFrom, { patience, random }, meter);
      if (outcome !== "stuck") return outcome;
    }
  } finally {
    estimator.dispose();
  }
}
