import { type Meter, range } from "@myriad/core";
import {
  type DataEvent,
  type DataValue,
  distinctValues,
  type Domain,
  unusedValues,
  valuesBetween,
  type Word,
} from "@myriad/data-words";
import type { Letter } from "./model/language.js";

/** Every word, up to the renamings that keep some literals fixed, the shorter ones first. */
export function* shortWords(
  alphabet: readonly Letter[],
  literals: readonly DataValue[],
  domain: Domain,
  meter: Meter,
): Generator<Word> {
  function* tuples(count: number, known: readonly DataValue[]): Generator<DataValue[]> {
    if (count === 0) return yield [];
    const old = distinctValues(known, domain);
    const fresh =
      domain === "equality"
        ? [unusedValues(old)()]
        : range(old.length + 1).flatMap((gap) => valuesBetween(old[gap - 1], old[gap], 1));
    for (const value of [...old, ...fresh])
      for (const rest of tuples(count - 1, [...old, value])) yield [value, ...rest];
  }
  function* extensions(word: readonly DataEvent[], length: number): Generator<Word> {
    meter.tick();
    if (word.length === length) return yield word;
    const known = [...literals, ...word.flatMap(({ values }) => values)];
    for (const { name, arity } of alphabet)
      for (const values of tuples(arity, known))
        yield* extensions([...word, { name, values }], length);
  }
  for (let length = 0; length === 0 || alphabet.length > 0; length++) yield* extensions([], length);
}
