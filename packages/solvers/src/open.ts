import { type Budget, Meter } from "@myriad/core";
import type { Cone, ConeSolver, Row } from "./cone.js";
import { openWithHighs } from "./highs.js";
import { solveExactly } from "./simplex.js";

/** Up to this many cells, exact pivoting costs less than loading HiGHS. */
const SMALL_TABLEAU = 2500;

/** Beyond this, rounding a floating-point solution seldom gives an exact one. */
const LARGE_COEFFICIENT = 1e5;

const isModest = (row: Row): boolean =>
  row.every(
    (entry, at) => at % 2 === 0 || (entry <= LARGE_COEFFICIENT && entry >= -LARGE_COEFFICIENT),
  );

export interface ConeOptions {
  readonly budget?: Budget | Meter;
  /** @defaultValue "exact" for small cones and large numbers, otherwise "highs" */
  readonly engine?: "exact" | "highs";
}

/** Prepares a cone for any number of objectives. HiGHS is loaded only when a cone needs it. */
export async function openCone(
  cone: Cone,
  { budget, engine }: ConeOptions = {},
): Promise<ConeSolver> {
  const meter = Meter.of(budget);
  const exact: ConeSolver = {
    findPositive: (objective) => solveExactly(cone, objective, meter),
    dispose() {},
  };
  const suitsHighs = cone.variables * cone.rows.length > SMALL_TABLEAU && cone.rows.every(isModest);
  if ((engine ?? (suitsHighs ? "highs" : "exact")) === "exact") return exact;
  const highs = await openWithHighs(cone, meter);
  return {
    ...highs,
    findPositive: (objective) => (isModest(objective) ? highs : exact).findPositive(objective),
  };
}
