import type { Integer } from "./integers.js";
import { plus } from "./integers.js";
import type { LinearProgram } from "./program.js";

/**
 * Branch and bound, lower branches first. It need not end where variables have no limits, so it
 * gives up after some splits. The program's limits are as before when it returns.
 *
 * @returns The values of `variables`, or `null` if there are none in integers.
 */
export function* solveInIntegers(
  program: LinearProgram,
  variables: readonly number[],
  splits: number,
): Generator<void, Integer[] | null | undefined> {
  let left = splits;
  function* search(): Generator<void, Integer[] | null | undefined> {
    if ((yield* program.solve()) !== undefined) return null;
    const split = program.split(variables);
    if (split === undefined) return variables.map((variable) => program.floor(variable));
    if (left-- <= 0) return undefined;
    const { row, floor } = split;
    const sum = row.length === 2 && row[1] === 1 ? (row[0] as number) : program.add(row);
    for (const [lower, upper] of [
      [-Infinity, floor],
      [plus(floor, 1), Infinity],
    ]) {
      const { mark } = program;
      program.limit(sum, lower, upper);
      const found = yield* search();
      program.undo(mark);
      if (found !== null) return found;
    }
    return null;
  }
  return yield* search();
}
