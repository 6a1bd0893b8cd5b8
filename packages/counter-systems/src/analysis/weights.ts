import { Interner, type Meter } from "@myriad/core";
import { type ConeSolver, openCone } from "@myriad/solvers";
import { type Count, toCount, type Vector, vectorOf } from "../model/net.js";
import { add, forEachEntry } from "./vectors.js";

/** Finds weights on places that no row makes positive. */
export class WeightSolver {
  private constructor(
    private readonly places: Interner<number>,
    private readonly solver: ConeSolver,
  ) {}

  /** @param candidates The places that may get a weight. */
  static async open(
    candidates: readonly number[],
    rows: Iterable<Vector>,
    meter: Meter,
  ): Promise<WeightSolver> {
    const places = new Interner(candidates);
    const distinct = new Map<string, Count[]>();
    for (const row of rows) {
      const local = renumber(row, places);
      if (local.some((entry, at) => at % 2 === 1 && entry > 0)) distinct.set(`${local}`, local);
    }
    const cone = { variables: candidates.length, rows: [...distinct.values()] };
    return new WeightSolver(places, await openCone(cone, { budget: meter }));
  }

  /** Weights under which `objective` is positive, if some are found. */
  find(objective: Vector): Vector | undefined {
    const local = renumber(objective, this.places);
    const helps = local.some((entry, at) => at % 2 === 1 && entry > 0);
    const weights = helps ? this.solver.findPositive(local) : undefined;
    return (
      weights && vectorOf(weights.map((weight, at) => [this.places.keys[at], toCount(weight)]))
    );
  }

  /** The sum of enough solutions to weigh as many of the places as can be. */
  widest(): Vector {
    let all: Vector = [];
    for (;;) {
      const weighted = new Set(all.filter((_, at) => at % 2 === 0));
      const found = this.find(
        vectorOf(this.places.keys.filter((p) => !weighted.has(p)).map((p) => [p, 1])),
      );
      if (found === undefined) return all;
      all = add(all, found);
    }
  }

  dispose(): void {
    this.solver.dispose();
  }
}

function renumber(vector: Vector, places: Interner<number>): Count[] {
  const local: Count[] = [];
  forEachEntry(vector, (place, count) => {
    const variable = places.find(place);
    if (variable !== undefined) local.push(variable, count);
  });
  return local;
}

/** Opens a solver for the length of one piece of work. */
export async function withWeights<Result>(
  candidates: readonly number[],
  rows: Iterable<Vector>,
  meter: Meter,
  work: (solver: WeightSolver) => Result,
): Promise<Result> {
  const solver = await WeightSolver.open(candidates, rows, meter);
  try {
    return work(solver);
  } finally {
    solver.dispose();
  }
}
