import { Rational } from "@myriad/core";
import { type DataValue, toRational } from "../values.js";

const SHORT_INTEGER = /^-?\d{1,15}$/;
const MAX_LENGTH = 1000;
const SHORTEST_SLICE = 13;

/** The number that a value of a log spells, as in `7`, `-0.5`, `1e3` or `2/3`. */
export function numberIn(text: string): Rational | undefined {
  return text.length > MAX_LENGTH ? undefined : Rational.parse(text);
}

export function isNumeral(text: string): boolean {
  return SHORT_INTEGER.test(text) || numberIn(text) !== undefined;
}

/** Negative, zero or positive, exactly. NaN if one of the two is no number. */
export function compareNumerals(left: string, right: string): number {
  if (SHORT_INTEGER.test(left) && SHORT_INTEGER.test(right)) return Number(left) - Number(right);
  const [first, second] = [numberIn(left), numberIn(right)];
  return first && second ? first.compare(second) : NaN;
}

/** A value as a log would spell it. A number is a decimal if it can be. */
export function textOf(value: DataValue): string {
  if (typeof value !== "object") return `${value}`;
  const { numerator, denominator } = toRational(value);
  const places = denominator.toString(2).length;
  const scale = 10n ** BigInt(places);
  if (denominator === 1n || scale % denominator !== 0n) return value.exact;
  const size = numerator < 0n ? -numerator : numerator;
  const digits = `${(size * scale) / denominator}`.padStart(places + 1, "0");
  const decimal = `${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/0+$/, "");
  return numerator < 0n ? `-${decimal}` : decimal;
}

/** A spelling of a number that passes a test, found by adding leading zeros. */
export function newSpelling(number: Rational, isNew: (text: string) => boolean): string {
  let text = number.toString();
  while (!isNew(text)) text = text.replace(/\d/, "0$&");
  return text;
}

/** A copy for keeping. In V8 a longer piece of a text would keep the whole text alive. */
export function detach(text: string): string {
  return text.length < SHORTEST_SLICE ? text : ` ${text}`.slice(1);
}
