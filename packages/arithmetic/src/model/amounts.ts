/** An integer, or a constant followed by the factors of some unknown integers. */
export type Amount = bigint | readonly bigint[];

/** What is known about the unknowns. It is never asked about a plain integer. */
export interface Unknowns {
  isNonNegative(amount: readonly bigint[]): boolean;
  /** Rounds down. Neither number is negative. */
  quotient(amount: readonly bigint[], divisor: bigint): Amount;
}

/** `one + factor * other` */
export function plus(one: Amount, other: Amount, factor = 1n): Amount {
  if (typeof one === "bigint" && typeof other === "bigint") return one + factor * other;
  const [left, right] = [one, other].map((side) => (typeof side === "bigint" ? [side] : side));
  const sum = (left.length > right.length ? left : right).map(
    (_, at) => (left[at] ?? 0n) + factor * (right[at] ?? 0n),
  );
  while (sum.length > 1 && sum.at(-1) === 0n) sum.pop();
  return sum.length === 1 ? sum[0] : sum;
}

export function isAtLeast(amount: Amount, least: bigint, unknowns?: Unknowns): boolean {
  if (typeof amount === "bigint") return amount >= least;
  return unknowns!.isNonNegative([amount[0] - least, ...amount.slice(1)]);
}

export function quotient(amount: Amount, divisor: bigint, unknowns?: Unknowns): Amount {
  if (typeof amount === "bigint") return amount / divisor;
  return divisor === 1n ? amount : unknowns!.quotient(amount, divisor);
}
