import type { Meter } from "@myriad/core";
import type { Row } from "../cone.js";
import { openModel } from "../highs.js";

/** Minimises the sum of some non-negative variables in floating point. It may guide, and never decide. */
export interface Estimator {
  /** A cheapest solution with each row within its limits, which may be infinite. */
  solve(lower: Float64Array, upper: Float64Array): Float64Array | undefined;
  dispose(): void;
}

/** One HiGHS model for all limits, so that the dual simplex starts from its last basis. */
export async function openEstimator(
  variables: number,
  rows: readonly Row[],
  meter: Meter,
): Promise<Estimator> {
  const { model, run, highs } = await openModel(
    variables,
    rows,
    { cost: 1, most: Infinity },
    meter,
  );
  model.options.set({ presolve: "off" });
  return {
    solve(lower, upper) {
      model.changeRowsBounds({ kind: "range", from: 0, to: rows.length - 1 }, lower, upper);
      run();
      const isSolved = model.getModelStatus() === highs.constants.modelStatus.optimal;
      return isSolved ? model.getSolution().colValue : undefined;
    },
    dispose: () => model.dispose(),
  };
}
