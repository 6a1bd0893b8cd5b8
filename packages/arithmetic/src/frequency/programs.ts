import type { Row } from "@myriad/solvers";

/** The sum of some variables of a linear program, each with its factor. */
export function rowOf(variables: readonly number[], factors: readonly bigint[]): Row {
  return factors.flatMap((factor, at) => (factor === 0n ? [] : [variables[at], narrow(factor)]));
}

export function narrow(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
