import { atomsOf, type Meter } from "@myriad/core";
import { forEachEntry } from "../../analysis/vectors.js";
import { entering, placesIn } from "../../model/goals.js";
import { satisfies } from "../../model/semantics.js";
import type { Wiring } from "../explicit/circuit.js";
import { Walker } from "../explicit/walk.js";
import { type Discovery, type Problem, Random } from "../problem.js";
import { schedule } from "../schedule.js";
import { StateEquation } from "./solver.js";

const METHOD = "state-equation";

/** A solution with more firings than this is scheduled only in bulk. */
const LONG_RUN = 5000n;

/** Stepping back multiplies a goal by the rules that affect it. It stops before this many atoms. */
const LARGEST_GOAL = 60_000;

/**
 * Refutes the goal, or turns solutions of the state equation into runs.
 *
 * @param wiring Absent if the net does not fit doubles.
 * @param onStuck Called when a solution has turned out to be no run.
 */
export function* followEquation(
  problem: Problem,
  wiring: Wiring | undefined,
  meter: Meter,
  onStuck?: () => void,
): Generator<void, Discovery | undefined> {
  const { net, condition } = problem;
  const equation = new StateEquation(problem, meter);
  const walker = wiring && new Walker(wiring);
  const random = new Random();
  for (let round = 0, tally; (tally = yield* equation.solve()) !== undefined; round++) {
    const length = [...tally.values()].reduce((sum, count) => sum + count, 0n);
    let stuck = [...tally.keys()];
    if (walker === undefined || length > 4n * BigInt(tally.size)) {
      const marking = net.places.map(({ least }) => BigInt(least));
      const steps = yield* schedule(net, marking, tally, { tries: 8, random }, meter);
      if (steps && satisfies(marking, condition)) return { method: METHOD, steps };
    }
    for (let tries = 0; walker && length <= LONG_RUN && tries < 8; tries++) {
      const allowed = new Map([...tally].map(([rule, count]) => [rule, Number(count)]));
      if (yield* walker.follow(allowed, () => walker.circuit.holds(wiring.goals[0]), meter))
        return { method: METHOD, steps: walker.steps() };
      const left = [...allowed.keys()].filter((rule) => allowed.get(rule)! > 0);
      if (left.length > 0 && left.length < stuck.length) stuck = left;
    }
    if (round === 0) onStuck?.();
    const instead = new Set<number>();
    for (const rule of stuck)
      forEachEntry(net.rules[rule].needs, (place) =>
        equation.structure.feeders[place].forEach((one) => tally!.has(one) || instead.add(one)),
      );
    equation.avoid(stuck, [...instead]);
  }
  const proof = equation.refutation(0);
  return proof && { method: METHOD, proof };
}

/** Induction: a first marking in the goal has one before it that is not, and that also solves the equation. */
export function* stepBack(
  { net, condition }: Problem,
  meter: Meter,
): Generator<void, Discovery | undefined> {
  const start = net.places.map(({ least }) => BigInt(least));
  for (
    let [depth, goal, size] = [1, condition, atomsOf(condition).length];
    !satisfies(start, goal);
    depth++
  ) {
    const read = placesIn(goal);
    const affecting = net.rules.filter(({ delta }) =>
      delta.some((entry, at) => at % 2 === 0 && read.has(entry as number)),
    );
    size = affecting.reduce((sum, { needs }) => sum + size + needs.length, size + 1);
    if (size > LARGEST_GOAL) return undefined;
    goal = entering(net, goal, meter);
    const equation = new StateEquation({ net, condition: goal }, meter);
    if ((yield* equation.solve()) === undefined)
      return { method: "induction", proof: equation.refutation(depth)! };
  }
  return undefined;
}
