import type { Meter } from "@myriad/core";
import type { Reduction } from "../analysis/reduction.js";
import {
  filterEntries,
  forEachEntry,
  innerProduct,
  merge,
  OMEGA,
  plus,
  times,
} from "../analysis/vectors.js";
import { WeightSolver } from "../analysis/weights.js";
import { weightRows } from "../model/conditions.js";
import type { Count, Vector } from "../model/net.js";

/** After each failure the solver is asked less often, down to once in this many markings. */
const LONGEST_PAUSE = 1024;

/** Linear invariants that refute markings. A few usually serve for a whole search, so they are kept. */
export class Invariants {
  readonly found: Vector[] = [];
  private readonly tests: { readonly weights: Count[]; readonly limit: Count }[] = [];
  private readonly initial: Vector;
  private solver: WeightSolver | undefined;
  private failures = 0;
  private pause = 0;

  constructor(
    private readonly reduction: Reduction,
    private readonly meter: Meter,
  ) {
    this.initial = filterEntries(reduction.initial, (_, count) => count !== OMEGA);
  }

  async startSolver(): Promise<void> {
    const { top, cases, unlimited } = this.reduction;
    const places = top.flatMap((count, place) =>
      count !== OMEGA && unlimited.depth[place] < 0 && this.reduction.isPlausible([place, 1])
        ? [place]
        : [],
    );
    this.solver = await WeightSolver.open(
      places,
      cases.flatMap(({ rule }) => weightRows(rule)),
      this.meter,
    );
  }

  refute(vector: Vector): boolean {
    return this.tests.some(({ weights, limit }) => {
      let weight: Count = 0;
      for (let at = 0; at < vector.length; at += 2) {
        const factor = weights[vector[at] as number];
        if (factor !== 0) weight = plus(weight, times(factor, vector[at + 1]));
      }
      return weight > limit;
    });
  }

  /** As `refute`, but may ask the solver for a new invariant. */
  refuteWithSolver(vector: Vector): boolean {
    if (this.refute(vector)) return true;
    if (this.solver === undefined || this.pause-- > 0) return false;
    const found = this.solver.find(
      merge(vector, this.initial, (wanted, given) => plus(wanted, -given)),
    );
    this.failures = found === undefined ? this.failures + 1 : 0;
    this.pause = Math.min(LONGEST_PAUSE, Math.floor(2 ** (this.failures / 2)) - 1);
    if (found === undefined) return false;
    const weights = this.reduction.top.map((): Count => 0);
    forEachEntry(found, (place, weight) => (weights[place] = weight));
    this.found.push(found);
    this.tests.push({ weights, limit: innerProduct(this.initial, found) });
    return true;
  }

  dispose(): void {
    this.solver?.dispose();
  }
}
