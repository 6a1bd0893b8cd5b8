import { gcd, type Meter, range } from "@myriad/core";
import { type Cone, type Row } from "./cone.js";

/**
 * Decides whether the cone has a vector with a positive objective, by the simplex method on
 * `sum(y) ≤ 1`. The tableau is dense and holds integers over one common denominator. Bland's rule
 * keeps it from cycling at the apex.
 */
export function solveExactly(
  { variables, rows }: Cone,
  objective: Row,
  meter: Meter,
): bigint[] | undefined {
  const dense = (row: Row, sign: bigint): bigint[] => {
    meter.tick(variables >> 6);
    const cells = new Array<bigint>(variables + 1).fill(0n);
    for (let at = 0; at < row.length; at += 2)
      cells[row[at] as number] += sign * BigInt(row[at + 1]);
    return cells;
  };
  // Row i says: denominator · basic[i] + cells · nonbasic = its last cell.
  const constraints = [
    ...rows.map((row) => dense(row, 1n)),
    new Array<bigint>(variables + 1).fill(1n),
  ];
  const costs = dense(objective, -1n);
  const nonbasic = range(variables);
  const basic = constraints.map((_, at) => variables + at);
  let denominator = 1n;
  while (costs[variables] <= 0n) {
    const improving = range(variables).filter((at) => costs[at] < 0n);
    if (improving.length === 0) return undefined;
    const column = improving.reduce((a, b) => (nonbasic[b] < nonbasic[a] ? b : a));
    const leaving = range(constraints.length)
      .filter((at) => constraints[at][column] > 0n)
      .reduce((a, b) => {
        const [one, other] = [constraints[a], constraints[b]];
        const slack = other[variables] * one[column] - one[variables] * other[column];
        return slack < 0n || (slack === 0n && basic[b] < basic[a]) ? b : a;
      });
    const pivotRow = constraints[leaving];
    const pivot = pivotRow[column];
    for (const row of [...constraints, costs]) {
      if (row === pivotRow) continue;
      meter.tick(1 + (variables >> 2));
      const factor = row[column];
      if (factor === 0n && pivot === denominator) continue;
      for (let at = 0; at <= variables; at++)
        row[at] = (row[at] * pivot - factor * pivotRow[at]) / denominator;
      row[column] = -factor;
    }
    pivotRow[column] = denominator;
    denominator = pivot;
    [basic[leaving], nonbasic[column]] = [nonbasic[column], basic[leaving]];
  }
  const solution = new Array<bigint>(variables).fill(0n);
  basic.forEach(
    (variable, at) => variable < variables && (solution[variable] = constraints[at][variables]),
  );
  const divisor = solution.reduce(gcd);
  return solution.map((value) => value / divisor);
}
