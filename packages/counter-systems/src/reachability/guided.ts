import { type Meter, PriorityQueue, range } from "@myriad/core";
import { openEstimator } from "@myriad/solvers/linear";
import { forEachEntry } from "../analysis/vectors.js";
import type { Literal } from "../model/gates.js";
import type { Wiring } from "./explicit/circuit.js";
import { Exploration } from "./explicit/explore.js";
import type { Discovery } from "./problem.js";

const TOLERANCE = 1e-6;

interface Node {
  readonly index: number;
  /** What is left of a solution at an ancestor. Without it, the node must solve its own program. */
  readonly plan?: ReadonlyMap<number, number>;
}

/** The inequalities that a goal is a conjunction of, if it is one. */
function conjunctsOf({ sumOf, operands }: Wiring, goal: Literal): readonly Literal[] | undefined {
  const parts = goal > 0 && sumOf[goal] < 0 ? operands[goal] : [goal];
  return parts.every((part) => sumOf[Math.abs(part)] >= 0) ? parts : undefined;
}

/**
 * Greedy search by the fewest firings that solve the state equation (Blondin, Haase and Offtermatt,
 * "Directed Reachability for Infinite-State Systems", 2021). It is in floating point, so it only finds runs.
 */
export async function* searchByEstimate(
  wiring: Wiring,
  meter: Meter,
): AsyncGenerator<void, Discovery | undefined> {
  const [goal] = wiring.goals;
  const conjuncts = conjunctsOf(wiring, goal);
  const { places, rules } = wiring.net;
  if (conjuncts === undefined || rules.length === 0) return undefined;
  const sums = places.map((_, place): readonly number[] => [place, 1]);
  const [lower, upper] = [places.map(() => 0), places.map(() => Infinity)];
  for (const literal of conjuncts) {
    const sum = wiring.sums[wiring.sumOf[Math.abs(literal)]];
    const row = sum.length === 2 ? sum[0] : sums.push(sum) - 1;
    const bound = wiring.bounds[Math.abs(literal)];
    lower[row] = Math.max(lower[row] ?? -Infinity, literal > 0 ? bound : -Infinity);
    upper[row] = Math.min(upper[row] ?? Infinity, literal > 0 ? Infinity : bound - 1);
  }
  const changes = places.map((): number[] => []);
  rules.forEach(({ delta }, rule) =>
    forEachEntry(delta, (place, change) => changes[place].push(rule, change as number)),
  );
  const rows = sums.map((sum) => {
    const totals = new Map<number, number>();
    forEachEntry(sum, (place, factor) =>
      forEachEntry(changes[place], (rule, change) =>
        totals.set(rule, (totals.get(rule) ?? 0) + (factor as number) * (change as number)),
      ),
    );
    return [...totals].filter(([, total]) => total !== 0).flat();
  });
  const estimator = await openEstimator(rules.length, rows, meter);
  const exploration = new Exploration(wiring);
  const { circuit } = exploration;
  const planHere = (): Map<number, number> | undefined => {
    const values = sums.map((sum) =>
      range(sum.length / 2).reduce(
        (all, at) => all + sum[2 * at + 1] * circuit.marking[sum[2 * at]],
        0,
      ),
    );
    const [least, most] = [lower, upper].map((limits) =>
      Float64Array.from(limits, (limit, row) => limit - values[row]),
    );
    const counts = estimator.solve(least, most);
    const plan = new Map<number, number>();
    counts?.forEach((count, rule) => count > TOLERANCE && plan.set(rule, count));
    return counts && plan;
  };
  try {
    const queue = new PriorityQueue<Node>();
    queue.push({ index: 0 }, 0);
    for (let node; (node = queue.pop()) !== undefined; yield) {
      if (!exploration.load(node.index)) return undefined;
      if (circuit.holds(goal))
        return { method: "guided-search", steps: exploration.stepsTo(node.index) };
      const plan = node.plan ?? planHere();
      if (plan === undefined) continue;
      const estimate = [...plan.values()].reduce((sum, count) => sum + count, 0);
      for (const rule of exploration.enabled()) {
        const index = exploration.follow(rule);
        if (index < 0) continue;
        const left = (plan.get(rule) ?? 0) - 1;
        const isPlanned = left > -TOLERANCE;
        // Among equals, the latest goes first.
        const priority = estimate + (isPlanned ? -1 : left + 2) - index * 1e-9;
        queue.push(
          { index, plan: isPlanned ? new Map(plan).set(rule, left) : undefined },
          priority,
        );
      }
      circuit.effort += 16 * plan.size;
      circuit.charge(meter);
    }
    return undefined;
  } finally {
    estimator.dispose();
  }
}
