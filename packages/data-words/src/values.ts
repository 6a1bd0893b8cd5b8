import { Rational } from "@myriad/core";

/**
 * A string, a safe integer, or any other rational in lowest terms, as in `{ exact: "2/3" }`.
 * Each value has one spelling, which survives JSON. `dataValue` produces it.
 */
export type DataValue = string | number | { readonly exact: string };

/** Under "order" the values are the rationals, and renamings must keep their order. */
export type Domain = "equality" | "order";

/** A fractional `number` stands for the decimal that it prints as, so 0.1 is 1/10. */
export function dataValue(value: DataValue | bigint | Rational): DataValue {
  if (typeof value === "string") return value;
  if (typeof value === "number" && Number.isSafeInteger(value)) return value + 0;
  const text = typeof value === "object" && "exact" in value ? value.exact : value.toString();
  const number = value instanceof Rational ? value : Rational.parse(text);
  if (number === undefined) throw new RangeError(`${text} is not a rational number`);
  const small = Number(number.numerator);
  return number.isInteger && Number.isSafeInteger(small) ? small : { exact: number.toString() };
}

/** Whether untrusted data is a value in its one spelling. */
export function isDataValue(value: unknown): value is DataValue {
  if (typeof value === "string" || Number.isSafeInteger(value)) return true;
  const exact = (value as { exact?: unknown } | null)?.exact;
  const number = typeof exact === "string" ? Rational.parse(exact) : undefined;
  if (number === undefined || Object.keys(value as object).length !== 1) return false;
  return sameValue(dataValue(number), value as DataValue);
}

export function sameValue(left: DataValue, right: DataValue): boolean {
  if (typeof left === "object" && typeof right === "object") return left.exact === right.exact;
  return left === right;
}

export function toRational(value: DataValue): Rational {
  if (typeof value === "number") return Rational.of(value);
  const number = typeof value === "object" ? Rational.parse(value.exact) : undefined;
  if (number === undefined) throw new RangeError(`${formatValue(value)} is not a number`);
  return number;
}

/** Negative, zero or positive. Both values must be numbers. */
export function compareValues(left: DataValue, right: DataValue): number {
  if (typeof left === "number" && typeof right === "number") return Math.sign(left - right);
  return toRational(left).compare(toRational(right));
}

/** The value as `.myr` writes it. Different values give different texts, so it serves as a key. */
export function formatValue(value: DataValue): string {
  if (typeof value === "string") return JSON.stringify(value);
  return typeof value === "number" ? `${value}` : value.exact;
}

/** The values without repeats: in rising order under "order", else as they first occur. */
export function distinctValues(values: Iterable<DataValue>, domain: Domain): DataValue[] {
  const distinct = new Map<string, DataValue>();
  for (const value of values) distinct.set(formatValue(value), value);
  return domain === "order" ? [...distinct.values()].sort(compareValues) : [...distinct.values()];
}

/** `count` rising values strictly between the bounds: integers if they fit, else evenly spaced. */
export function valuesBetween(
  low: DataValue | undefined,
  high: DataValue | undefined,
  count: number,
): DataValue[] {
  const [bottom, top] = [low, high].map((bound) =>
    bound === undefined ? bound : toRational(bound),
  );
  let first = bottom === undefined ? 1n : bottom.floor() + 1n;
  if (top !== undefined && Rational.of(first + BigInt(count - 1)).compare(top) >= 0) {
    if (bottom !== undefined) {
      const step = top.minus(bottom).dividedBy(Rational.of(count + 1));
      return Array.from({ length: count }, (_, index) =>
        dataValue(bottom.plus(step.times(Rational.of(index + 1)))),
      );
    }
    first = top.floor() - BigInt(count);
  }
  return Array.from({ length: count }, (_, index) => dataValue(first + BigInt(index)));
}

/** Hands out 1, 2, 3, … and skips the `taken` values. */
export function unusedValues(taken: Iterable<DataValue>): () => number {
  const avoided = new Set(taken);
  let last = 0;
  return () => {
    do last++;
    while (avoided.has(last));
    return last;
  };
}
