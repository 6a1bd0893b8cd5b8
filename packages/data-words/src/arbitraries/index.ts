import fc from "fast-check";
import type { DataValue } from "../values.js";
import type { DataEvent, Lasso, Word } from "../words.js";

/** Each event's name, with its number of values. */
export type Arities = Readonly<Record<string, number>>;

export interface WordConstraints {
  /** @defaultValue the integers 1 to 4, few enough that values often repeat */
  readonly values?: fc.Arbitrary<DataValue>;
  /** @defaultValue 0 */
  readonly minLength?: number;
  /** @defaultValue 10 */
  readonly maxLength?: number;
}

export function events(
  arities: Arities,
  { values = fc.integer({ min: 1, max: 4 }) }: Pick<WordConstraints, "values"> = {},
): fc.Arbitrary<DataEvent> {
  const choices = Object.entries(arities).map(([name, arity]) =>
    fc
      .array(values, { minLength: arity, maxLength: arity })
      .map((list) => ({ name, values: list })),
  );
  if (choices.length === 0) throw new RangeError("arities must name at least one event");
  return fc.oneof(...choices);
}

export function words(arities: Arities, constraints: WordConstraints = {}): fc.Arbitrary<Word> {
  const { minLength = 0, maxLength = Math.max(10, minLength) } = constraints;
  return fc.array(events(arities, constraints), { minLength, maxLength, size: "max" });
}

/** The constraints apply to the prefix and to the loop, which has at least one event. */
export function lassos(arities: Arities, constraints: WordConstraints = {}): fc.Arbitrary<Lasso> {
  const minLength = Math.max(1, constraints.minLength ?? 1);
  return fc
    .tuple(words(arities, constraints), words(arities, { ...constraints, minLength }))
    .map(([prefix, loop]) => ({ prefix, loop }));
}
