import type { Meter } from "@myriad/core";
import { type DataValue, distinctValues, formatValue, type Word } from "@myriad/data-words";
import {
  type Firing,
  isGuess,
  type RegisterAutomaton,
  type Step,
  summarize,
  type Transition,
} from "@myriad/register-automata/model";
import { heldBy, type Local, type Revelation } from "./locals.js";
import { has, keyOf, tuples, type Values } from "./values.js";

export interface Draw {
  readonly firing: Firing;
  readonly isOld: (value: DataValue) => boolean;
  /** The local state with the drawn values noted. `offset` is the number of values of the top cell. */
  noted(offset: number): Local;
}

/**
 * Where the values of an automaton with a stack come from. A guess never takes a value that the
 * given word has yet to read: it takes a name, which is revealed when the value is first read.
 */
export class Supply {
  private readonly summary;
  private readonly literals: ReadonlySet<string | number>;
  /** For each value of the word that is no literal, the first and the last position that has it. */
  private readonly readings = new Map<string | number, { first: number; last: number }>();

  constructor(
    skeleton: RegisterAutomaton,
    word: Word,
    private readonly values: Values,
    private readonly meter: Meter,
  ) {
    this.summary = summarize(skeleton);
    this.literals = new Set(this.summary.literals.map(keyOf));
    word.forEach((event, last) => {
      for (const key of event.values.map(keyOf))
        if (!this.literals.has(key))
          this.readings.set(key, { first: this.readings.get(key)?.first ?? last, last });
    });
  }

  /** The values of the event at a position that an earlier guess may have foreseen. */
  debuts(given: readonly DataValue[], position: Local["observer"]): DataValue[] {
    return this.summary.guesses
      ? distinctValues(given, "equality").filter(
          (value) => this.readings.get(keyOf(value))?.first === position,
        )
      : [];
  }

  /** @param held The names in play, before the `revelation`. */
  *draws(
    step: Step & Partial<Transition>,
    index: number,
    given: readonly DataValue[],
    local: Local,
    held: readonly DataValue[],
    revelation: Revelation,
  ): Generator<Draw> {
    const { values } = this;
    const position = local.observer as number;
    const foreseen = [...revelation.values()];
    const firstRead = (value: DataValue): number | undefined =>
      this.readings.get(keyOf(value))?.first;
    const isAhead = (value: DataValue): boolean => (firstRead(value) ?? -1) >= position;
    const isOld = (value: DataValue): boolean => {
      if (!values.isConstant(value)) return held.includes(value);
      return (
        this.literals.has(keyOf(value)) ||
        has(local.seen, value) ||
        has(foreseen, value) ||
        (firstRead(value) ?? Infinity) < position
      );
    };
    const kinds = step.updates.filter(isGuess).map(({ value }) => value.kind);
    const minted = (guesses: readonly DataValue[]): DataValue[] =>
      guesses.filter((_, at) => kinds[at] === "fresh");
    const options = (chosen: readonly DataValue[]): DataValue[] => {
      this.meter.tick(values.constants.length >> 2);
      return values
        .options([...held, ...given, ...chosen])
        .filter((value) => !revelation.has(value) && (!isAhead(value) || has(given, value)))
        .filter(
          (value) =>
            kinds[chosen.length] === "any" || !(isOld(value) || has(minted(chosen), value)),
        );
    };
    for (const guesses of tuples(kinds.length, options)) {
      this.meter.tick(2);
      const noted = (offset: number): Local => {
        const met = [...given, ...guesses].filter((value) => !isOld(value));
        const fresh = [
          ...minted(guesses),
          ...(step.freshParameters ?? []).map((at) => given[at - offset]),
        ];
        const literals = met.filter(
          (value) => values.isConstant(value) && firstRead(value) === undefined,
        );
        const unknown = [
          ...met.filter((value) => !values.isConstant(value)),
          ...this.debuts(met, position),
        ];
        return {
          ...local,
          seen: this.summary.usesHistory ? ordered([...local.seen, ...literals]) : [],
          loose: [...local.loose, ...unknown.filter((value) => !has(fresh, value))],
        };
      };
      yield { firing: { index, values: given, guesses }, isOld, noted };
    }
  }

  /** The loose values that can still make a difference. */
  looseIn(local: Local): DataValue[] {
    const matters = (value: DataValue): boolean =>
      (this.readings.get(keyOf(value))?.last ?? -1) >= (local.observer as number) ||
      has(heldBy(local), value);
    return ordered(local.loose.filter(matters));
  }
}

function ordered(values: readonly DataValue[]): DataValue[] {
  return distinctValues(values, "equality").sort((one, other) =>
    formatValue(one) < formatValue(other) ? -1 : 1,
  );
}
