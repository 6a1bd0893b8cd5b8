import type { Meter } from "@myriad/core";
import type { Row } from "./cubes.js";

/** The solutions of some rows are exactly a base plus any sum of periods. */
export interface Basis {
  readonly bases: readonly (readonly bigint[])[];
  readonly periods: readonly (readonly bigint[])[];
}

/**
 * The minimal natural solutions, by the completion of Contejean and Devie, "An Efficient Incremental
 * Algorithm for Solving Systems of Linear Diophantine Equations", 1994. Each inequality gets a slack,
 * and the constants a last unknown that is at most 1. Exponential.
 */
export function basisOf(rows: readonly Row[], unknowns: readonly number[], meter: Meter): Basis {
  const equations = rows.flatMap(({ form, low, high }) => {
    const factors = unknowns.map(
      (unknown) =>
        form.sum.find(([one]) => one.kind === "own" && one.counter === unknown)?.[1] ?? 0n,
    );
    const sides: [bigint | undefined, bigint][] =
      low === high
        ? [[low, 0n]]
        : [
            [low, -1n],
            [high, 1n],
          ];
    return sides.flatMap(([bound, slack]) =>
      bound === undefined ? [] : [{ factors, slack, bound }],
    );
  });
  const columns = [
    ...unknowns.map((_, at) => equations.map(({ factors }) => factors[at])),
    ...equations
      .filter(({ slack }) => slack !== 0n)
      .map((own) => equations.map((one) => (one === own ? own.slack : 0n))),
    equations.map(({ bound }) => -bound),
  ];
  const unit = columns.length - 1;
  const minimal: number[][] = [];
  let frontier = columns.map((defect, at) => ({
    vector: columns.map((_, other) => Number(other === at)),
    defect,
  }));
  while (frontier.length > 0) {
    const next = new Map<string, (typeof frontier)[number]>();
    for (const { vector, defect } of frontier)
      if (defect.every((entry) => entry === 0n)) minimal.push(vector);
    for (const { vector, defect } of frontier) {
      meter.tick(columns.length + minimal.length);
      columns.forEach((column, at) => {
        if (at === unit && vector[unit] > 0) return;
        if (column.reduce((sum, entry, row) => sum + entry * defect[row], 0n) >= 0n) return;
        const larger = vector.with(at, vector[at] + 1);
        if (minimal.some((known) => known.every((entry, index) => entry <= larger[index]))) return;
        next.set(`${larger}`, {
          vector: larger,
          defect: defect.map((entry, row) => entry + column[row]),
        });
      });
    }
    frontier = [...next.values()];
  }
  const [periods, bases] = [0, 1].map((units) =>
    minimal
      .filter((vector) => vector[unit] === units)
      .map((vector) => vector.slice(0, unknowns.length).map(BigInt)),
  );
  return { bases, periods };
}
