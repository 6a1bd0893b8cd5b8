import { Rational } from "@myriad/core";
import { dataValue } from "../values.js";
import { numberIn, textOf } from "./numerals.js";

const PLACES = 24;

/** Times are whole numbers of ticks, which are fine enough for every digit that a double prints. */
export const TICKS_PER_SECOND = 1_000_000_000_000_000_000_000_000n;

export type TimeUnit = "s" | "ms" | "us" | "ns";

const UNIT_PLACES = { s: PLACES, ms: PLACES - 3, us: PLACES - 6, ns: PLACES - 9 };
const MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";

const CLOCK =
  /^(?:(.+?)(?:T|,? +|_|(?<=\/\d{4}):))??(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,24}))?)? ?([AP]M)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/;
/** As `date` and `ctime` print it. */
const YEAR_LAST = /^(.+?) +(\d\d?:[\d:.]+(?: [A-Z]+| [+-]\d+)*) (\d{4})$/;
/** Go, Java and JavaScript name the zone after its offset. */
const ZONE_NAME = /(?<=[+-]\d\d:?\d\d|\dZ)(?: [A-Z]{3,5}| \(.+\)|\[.+\])$/;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const DAY_FIRST = /^(?:[a-z]{3,9},? )?(\d\d?)[-/ ]([a-z]{3,9})\.?[-/ ](\d{4})$/i;
const MONTH_FIRST = /^(?:[a-z]{3,9},? )?([a-z]{3,9})\.? +(\d\d?),? (\d{4})$/i;
const DOTTED = /^(\d\d?)\.(\d\d?)\.(\d{4})$/;

const powers: bigint[] = [];
const tenToThe = (exponent: number): bigint => (powers[exponent] ??= 10n ** BigInt(exponent));

function monthOf(name: string): number {
  const at = MONTHS.indexOf(name.slice(0, 3).toLowerCase());
  return at % 3 === 0 ? at / 3 + 1 : NaN;
}

/** Seconds since 1970 at the start of a day. `1/2/2026` is refused, since it has two readings. */
function startOf(date: string): number | undefined {
  let match;
  let parts: (string | number)[] = [];
  if ((match = YEAR_FIRST.exec(date))) parts = [match[1], match[3], match[4]];
  else if ((match = DOTTED.exec(date))) parts = [match[3], match[2], match[1]];
  else if ((match = DAY_FIRST.exec(date))) parts = [match[3], monthOf(match[2]), match[1]];
  else if ((match = MONTH_FIRST.exec(date))) parts = [match[3], monthOf(match[1]), match[2]];
  const [year, month, day] = parts.map(Number);
  const found = new Date(0);
  found.setUTCFullYear(year, month - 1, day);
  return found.getUTCMonth() === month - 1 ? found.getTime() / 1000 : undefined;
}

// Nearly every line of a log has the date of the line before.
let lastDate = "";
let lastStart: number | undefined;

function respelled(stamp: string): string {
  return stamp
    .replace(COMPACT, "$1-$2-$3T$4:$5:$6")
    .replace(YEAR_LAST, "$1 $3 $2")
    .replace(ZONE_NAME, "");
}

function parseStamp(text: string): bigint | undefined {
  const match = CLOCK.exec(text) ?? CLOCK.exec(respelled(text));
  const date = match === null ? text : (match[1] ?? "1970-01-01");
  if (date !== lastDate) [lastDate, lastStart] = [date, startOf(date)];
  if (lastStart === undefined) return undefined;
  if (match === null) return BigInt(lastStart) * TICKS_PER_SECOND;
  const [, , hour, minute, second = 0, fraction, half, sign, zoneHours = 0, zoneMinutes = 0] =
    match;
  if (+hour > (half ? 12 : 24) || +minute > 59 || +second > 60) return undefined;
  if (+zoneHours > 23 || +zoneMinutes > 59) return undefined;
  const hours = half ? (+hour % 12) + (/p/i.test(half) ? 12 : 0) : +hour;
  const offset = (sign === "-" ? -60 : 60) * (60 * +zoneHours + +zoneMinutes);
  const whole =
    BigInt(lastStart + 3600 * hours + 60 * +minute + +second - offset) * TICKS_PER_SECOND;
  return fraction ? whole + BigInt(fraction) * tenToThe(PLACES - fraction.length) : whole;
}

/**
 * The ticks of a number of units, or of a time stamp such as `2026-03-01T10:00:00.5+01:00`. A stamp
 * without a zone is in UTC. Any other text gives `undefined`.
 */
export function parseTime(text: string, unit: TimeUnit = "s"): bigint | undefined {
  const places = UNIT_PLACES[unit];
  if (text.length > 80) return undefined;
  if (/^\d+(?:\.\d{1,15})?$/.test(text)) {
    const point = text.indexOf(".");
    const digits = point < 0 ? text : text.slice(0, point) + text.slice(point + 1);
    // Up to 15 digits a double is exact, and much faster to read.
    const whole = BigInt(digits.length <= 15 ? Number(digits) : digits);
    return whole * tenToThe(point < 0 ? places : places - (digits.length - point));
  }
  if (!/^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text) || /\..*\./.test(text)) return parseStamp(text);
  const ticks = numberIn(text)?.times(Rational.of(tenToThe(places)));
  return ticks?.isInteger ? ticks.numerator : undefined;
}

export function formatSeconds(ticks: bigint): string {
  return textOf(dataValue(Rational.of(ticks, TICKS_PER_SECOND)));
}
