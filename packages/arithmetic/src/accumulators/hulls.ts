import { getOrCreate, type Meter, Rational } from "@myriad/core";
import { dataValue } from "@myriad/data-words";
import { type Configuration, satisfies, startsOf } from "./model/automaton.js";
import { Cells, type Demand, type Goal, type Move, refutes } from "./model/cells.js";
import { type Integers, isAllowed, type Span } from "./model/claims.js";
import { Hull } from "./model/hull.js";
import type { Firing, Run } from "./model/runs.js";

interface Point extends Configuration {
  readonly origin?: readonly [Point, Move];
  /** Whether the values on the way are all of the domain. */
  readonly isReal: boolean;
}

export function cellsOf(
  goal: Goal,
  integers: Integers | undefined,
  meter: Meter,
  isExact = false,
): Cells {
  const { low = -Infinity, high = Infinity } = integers ?? {};
  return new Cells(goal, meter, isExact, Rational.of(Math.min(Math.max(low, 0), high)));
}

function runTo(end: Point): Run {
  const steps: Firing[] = [];
  let point = end;
  for (; point.origin; [point] = point.origin)
    steps.push({ index: point.origin[1].index, values: point.origin[1].inputs.map(dataValue) });
  return { start: point.location, legs: [{ steps: steps.reverse(), times: "1" }] };
}

/** Values of the domain make a witness, and whole ones make it easier to read. */
function appealOf({ isReal, origin }: Point): number {
  return 2 * Number(isReal) + Number(origin![1].inputs.every(({ isInteger }) => isInteger));
}

/** Breadth-first search on sample values. It goes on from the configurations that `isNew`. */
function search(
  cells: Cells,
  integers: Integers | undefined,
  isNew: (point: Point) => boolean,
): Run | undefined {
  const { automaton, conditions } = cells.goal;
  const isGoal = ({ location, valuation, isReal }: Point): boolean =>
    isReal && satisfies(conditions[location], valuation);
  const points = startsOf(automaton)
    .map((start): Point => ({ ...start, isReal: true }))
    .filter(isNew);
  const met = points.find(isGoal);
  if (met !== undefined) return runTo(met);
  for (const point of points) {
    const next = [...cells.movesFrom(point)].map((move): Point => ({
      location: move.location,
      valuation: move.valuation,
      origin: [point, move],
      isReal: point.isReal && (!integers || isAllowed(move.inputs.map(dataValue), integers)),
    }));
    for (const one of next.sort((a, b) => appealOf(b) - appealOf(a))) {
      if (isGoal(one)) return runTo(one);
      if (isNew(one)) points.push(one);
    }
  }
  return undefined;
}

/**
 * Karr's analysis with reachable points (Chen, Lengál, Tan and Wu, "Register Automata with Linear
 * Arithmetic", 2017). It gives a run that meets the goal, or the hulls if they exclude it, or neither.
 */
export function byHulls(
  goal: Goal,
  integers: Integers | undefined,
  meter: Meter,
): Run | Span | undefined {
  const cells = cellsOf(goal, integers, meter);
  const hulls = new Map<string, { readonly hull: Hull; readonly location: number }>();
  meter.status = () => `${hulls.size} orders of the registers`;
  const run = search(cells, integers, (point) =>
    getOrCreate(hulls, cells.keyOf(point), () => ({
      hull: new Hull(),
      location: point.location,
    })).hull.add(point.valuation),
  );
  if (run !== undefined) return run;
  const all = [...hulls.values()];
  const isExcluded = all.every(({ hull: { points }, location }) =>
    cells
      .demandsAt({ location, valuation: points[0] })
      .every((demands: Demand[]) => refutes(points, demands)),
  );
  if (!isExcluded) return undefined;
  return all.flatMap(({ hull, location }) =>
    hull.points.map(
      (point) => [location, point.map((value) => value && dataValue(value))] as const,
    ),
  );
}

/** A short run on sample values of the domain. It need not end. */
export function bySamples(
  goal: Goal,
  integers: Integers | undefined,
  meter: Meter,
): Run | undefined {
  const seen = new Set<string>();
  const isNew = ({ location, valuation, isReal }: Point): boolean =>
    isReal && seen.size < seen.add(`${location} ${valuation}`).size;
  return search(cellsOf(goal, integers, meter), integers, isNew);
}
