/** An exact integer: a `number` while that is safe, and only beyond that a `bigint`. */
export type Integer = number | bigint;

const SAFE = Number.MAX_SAFE_INTEGER;

function narrow(value: bigint): Integer {
  return value <= SAFE && value >= -SAFE ? Number(value) : value;
}

export function plus(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (sum <= SAFE && sum >= -SAFE) return sum;
  }
  return narrow(BigInt(a) + BigInt(b));
}

export function times(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    if (product <= SAFE && product >= -SAFE) return product + 0;
  }
  return narrow(BigInt(a) * BigInt(b));
}

/** Rounds down. The divisor must be positive. */
export function quotient(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") {
    const rest = a % b;
    return (a - rest) / b - (rest < 0 ? 1 : 0);
  }
  const [top, bottom] = [BigInt(a), BigInt(b)];
  return narrow(top / bottom - (top % bottom < 0n ? 1n : 0n));
}

export function divides(divisor: Integer, a: Integer): boolean {
  if (typeof a === "number" && typeof divisor === "number") return a % divisor === 0;
  return BigInt(a) % BigInt(divisor) === 0n;
}

/** Never negative. */
export function gcd(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") {
    let [one, other] = [a, b];
    while (other !== 0) {
      const rest = one % other;
      one = other;
      other = rest;
    }
    return Math.abs(one);
  }
  let [one, other] = [BigInt(a), BigInt(b)];
  while (other !== 0n) [one, other] = [other, one % other];
  return narrow(one < 0n ? -one : one);
}
