/** Variables and their integer coefficients in turn: `[variable, coefficient, variable, …]`. */
export type Row = readonly (number | bigint)[];

/** The vectors y ≥ 0 with `row · y ≤ 0` for every row. */
export interface Cone {
  readonly variables: number;
  readonly rows: readonly Row[];
}

export interface ConeSolver {
  /**
   * An integer vector of the cone with `objective · y > 0`, confirmed in exact arithmetic.
   * `undefined` means that none was found, and proves nothing.
   */
  findPositive(objective: Row): bigint[] | undefined;
  /** Frees memory that the garbage collector cannot see. */
  dispose(): void;
}

export function dot(row: Row, vector: readonly bigint[]): bigint {
  let sum = 0n;
  for (let at = 0; at < row.length; at += 2) {
    const value = vector[row[at] as number];
    if (value !== 0n) sum += value * BigInt(row[at + 1]);
  }
  return sum;
}
