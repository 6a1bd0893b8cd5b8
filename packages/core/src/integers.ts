export const abs = (value: bigint): bigint => (value < 0n ? -value : value);

/** Never negative. */
export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return abs(a);
}

/** Of two positive numbers. */
export const lcm = (a: bigint, b: bigint): bigint => (a / gcd(a, b)) * b;

/** The places of the set bits, lowest first. */
export function bitsOf(set: bigint): number[] {
  const digits = set.toString(2);
  const places: number[] = [];
  for (
    let at = digits.lastIndexOf("1");
    at >= 0;
    at = at > 0 ? digits.lastIndexOf("1", at - 1) : -1
  )
    places.push(digits.length - 1 - at);
  return places;
}
