import type { Meter } from "@myriad/core";
import type { Row } from "../cone.js";
import { openModel } from "../highs.js";

const TOLERANCE = 1e-6;

/** Trying more old refutations than this costs as much as solving again. */
const KEPT_RAYS = 400;

/** HiGHS refuses a coefficient from this size on, and limits not far beyond it. */
const TOO_LARGE = 1e15;

const isTooLarge = (value: number | bigint): boolean => !(Math.abs(Number(value)) < TOO_LARGE);

interface Estimate {
  readonly values: Float64Array;
  /** For each variable, at least how much dearer a solution gets with each unit of it. */
  readonly penalties: Float64Array;
}

/** Minimises the sum of some non-negative variables in floating point. It may guide, and never decide. */
export interface Estimator {
  /** A cheapest solution with each row within its limits, which may be infinite. Huge numbers get none. */
  solve(lower: Float64Array, upper: Float64Array): Estimate | undefined;
  dispose(): void;
}

/** Rows and their factors, which add up to a row that no variable can make positive. */
type Ray = readonly number[];

function refutes(ray: Ray, lower: Float64Array, upper: Float64Array): boolean {
  let least = 0;
  for (let at = 0; at < ray.length; at += 2)
    least += ray[at + 1] * (ray[at + 1] > 0 ? lower : upper)[ray[at]];
  return least > TOLERANCE;
}

/**
 * One HiGHS model for all limits, so that the dual simplex starts from its last basis. Limits that
 * have no solution mostly fail for a reason met before, so those are tried first.
 */
export async function openEstimator(
  variables: number,
  rows: readonly Row[],
  meter: Meter,
): Promise<Estimator> {
  if (rows.some((row) => row.some(isTooLarge))) return { solve: () => undefined, dispose() {} };
  const { model, run, highs } = await openModel(
    variables,
    rows,
    { cost: 1, most: Infinity },
    meter,
  );
  model.options.set({ presolve: "off" });
  const work = 200 + (rows.reduce((cells, row) => cells + row.length, 0) >> 4);
  const rays: Ray[] = [];
  const remember = (ray: Ray): undefined => {
    if (rays.unshift(ray) > KEPT_RAYS) rays.pop();
  };
  return {
    solve(lower, upper) {
      if (lower.some((least, row) => least >= TOO_LARGE || upper[row] <= -TOO_LARGE))
        return undefined;
      const known = rays.findIndex((ray) => refutes(ray, lower, upper));
      meter.tick(known < 0 ? rays.length : known);
      if (known >= 0) return remember(rays.splice(known, 1)[0]);
      model.changeRowsBounds({ kind: "range", from: 0, to: rows.length - 1 }, lower, upper);
      run(work);
      const { optimal, infeasible } = highs.constants.modelStatus;
      const status = model.getModelStatus();
      if (status === optimal) {
        const { colValue, colDual } = model.getSolution();
        return { values: colValue, penalties: colDual };
      }
      const ray: number[] = [];
      if (status === infeasible)
        model
          .getDualRay()
          ?.values.forEach((factor, row) => Math.abs(factor) > 1e-9 && ray.push(row, factor));
      return refutes(ray, lower, upper) ? remember(ray) : undefined;
    },
    dispose: () => model.dispose(),
  };
}
