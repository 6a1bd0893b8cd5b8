import { type DataValue, dataValue, isDataValue, sameValue } from "./values.js";

/** One position of a word, such as `login("ann", 7)`. */
export interface DataEvent {
  readonly name: string;
  readonly values: readonly DataValue[];
}

export type Word = readonly DataEvent[];

/** The infinite word `prefix loop loop …`. The loop is never empty. */
export interface Lasso {
  readonly prefix: Word;
  readonly loop: Word;
}

export function event(name: string, ...values: (DataValue | bigint)[]): DataEvent {
  return { name, values: values.map(dataValue) };
}

function sameEvent(left: DataEvent, right: DataEvent): boolean {
  return (
    left.name === right.name &&
    left.values.length === right.values.length &&
    left.values.every((value, index) => sameValue(value, right.values[index]))
  );
}

export function sameWord(left: Word, right: Word): boolean {
  return left.length === right.length && left.every((item, at) => sameEvent(item, right[at]));
}

/** The event at a position of the infinite word, counted from 0. */
export function eventAt({ prefix, loop }: Lasso, position: number): DataEvent {
  if (position < prefix.length) return prefix[position];
  return loop[(position - prefix.length) % loop.length];
}

/** The same infinite word with the shortest loop and prefix. Equal words give equal results. */
export function lasso(prefix: Word, loop: Word): Lasso {
  if (loop.length === 0) throw new RangeError("a lasso's loop must not be empty");
  const repeatsAfter = (period: number): boolean =>
    loop.length % period === 0 && loop.every((item, at) => sameEvent(item, loop[at % period]));
  let period = 1;
  while (!repeatsAfter(period)) period++;
  const at = (position: number): DataEvent => eventAt({ prefix, loop }, position);
  let start = prefix.length;
  while (start > 0 && sameEvent(at(start - 1), at(start - 1 + period))) start--;
  return {
    prefix: prefix.slice(0, start),
    loop: Array.from({ length: period }, (_, offset) => at(start + offset)),
  };
}

/** Whether untrusted data is a word. */
export function isWord(word: unknown): word is Word {
  const isEvent = (item?: DataEvent): boolean =>
    typeof item?.name === "string" && Array.isArray(item.values) && item.values.every(isDataValue);
  return Array.isArray(word) && word.every(isEvent);
}
