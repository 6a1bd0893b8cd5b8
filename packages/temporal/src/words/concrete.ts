import { compareValues, type DataValue, type Word, valuesBetween } from "@myriad/data-words";
import type { Firing, RegisterAutomaton } from "@myriad/register-automata/model";
import { isGuess, summarize, type Transition } from "@myriad/register-automata/model";
import type { ProductStep } from "../model/product.js";
import { filled, has, keyOf, type Values } from "../model/values.js";

type Step = Pick<ProductStep, "event" | "firings" | "witnesses" | "rename">;

/**
 * Follows steps between representatives with real values. A new value is the least that is not in
 * use, so a loop soon repeats. Only where a history matters is it one that never occurred.
 */
export class Concretion {
  readonly word: Word[number][] = [];
  /** For each automaton its start and its steps. */
  readonly firings: Firing[][];
  /** The names of the present representative, and the values that they stand for. */
  private meanings: [name: DataValue, value: DataValue][] = [];
  private readonly used = new Set<string | number>();
  private unusedFrom = 0;

  constructor(
    private readonly automata: readonly RegisterAutomaton[],
    private readonly values: Values,
  ) {
    this.firings = automata.map(() => []);
  }

  /** Equal at two visits of a representative exactly if they have the same values. */
  get key(): string {
    return this.meanings
      .map((pair) => JSON.stringify(pair))
      .sort()
      .join();
  }

  take({ event, firings, witnesses = [], rename }: Step): void {
    const hasHistory = this.automata.some((automaton) => summarize(automaton).usesHistory);
    const unseen = firings.flatMap((firing, at) => {
      if (firing === undefined || !hasHistory) return [];
      const { starts, transitions } = this.automata[at];
      const step = (this.firings[at].length === 0 ? starts : transitions)[
        firing.index
      ] as Transition;
      const kinds = step.updates.filter(isGuess).map(({ value }) => value.kind);
      // What one automaton guesses, another has not seen, and may yet take as fresh.
      const guesses = firing.guesses.filter(
        (_, index) => kinds[index] === "fresh" || firings.length > 1,
      );
      return [
        ...(step.freshParameters ?? []).map((position) => firing.values[position]),
        ...guesses,
      ];
    });
    const real = (name: DataValue): DataValue => this.valueOf(name, has(unseen, name));
    filled(witnesses).forEach(real);
    if (event !== undefined) this.word.push({ name: event.name, values: event.values.map(real) });
    firings.forEach((firing, at) => {
      if (firing)
        this.firings[at].push({
          index: firing.index,
          values: firing.values.map(real),
          guesses: firing.guesses.map(real),
        });
    });
    this.meanings = this.meanings.flatMap(([name, value]) => {
      const renamed = rename(name);
      return renamed === undefined ? [] : [[renamed, value]];
    });
  }

  private valueOf(name: DataValue, mustBeUnseen: boolean): DataValue {
    if (this.values.isConstant(name)) return name;
    const known = this.meanings.find(([other]) => keyOf(other) === keyOf(name));
    if (known !== undefined) return known[1];
    const value =
      this.values.domain === "order" ? this.inGapOf(name, mustBeUnseen) : this.unheld(mustBeUnseen);
    this.meanings.push([name, value]);
    this.used.add(keyOf(value));
    return value;
  }

  private unheld(mustBeUnseen: boolean): DataValue {
    if (!mustBeUnseen) return this.values.newOptions(this.meanings.map(([, value]) => value))[0];
    while (this.used.has(this.values.name(this.unusedFrom))) this.unusedFrom++;
    return this.values.name(this.unusedFrom);
  }

  private inGapOf(name: DataValue, mustBeUnseen: boolean): DataValue {
    const pairs = [...this.meanings, ...this.values.constants.map((value) => [value, value])];
    pairs.sort(([one], [other]) => compareValues(one, other));
    const below = pairs.findLastIndex(([other]) => compareValues(other, name) < 0);
    let value: DataValue | undefined = pairs[below]?.[1];
    do [value] = valuesBetween(value, pairs[below + 1]?.[1], 1);
    while (mustBeUnseen && this.used.has(keyOf(value)));
    return value;
  }
}
