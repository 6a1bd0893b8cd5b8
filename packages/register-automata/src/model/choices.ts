import type { Meter } from "@myriad/core";
import {
  type DataValue,
  distinctValues,
  type Domain,
  formatValue,
  unusedValues,
  valuesBetween,
} from "@myriad/data-words";
import { arityOf, isGuess, type RegisterAutomaton, summarize } from "./automaton.js";
import type { Firing, Replay } from "./semantics.js";

/** Cuts the infinitely many choices of values down to one of each kind that a guard can tell apart. */
export class Choices {
  private readonly avoided: Set<string>;
  private readonly unused: () => number;
  /** Where the search between two values goes on, so that it passes each avoided value once. */
  private readonly lastInGap = new Map<string, DataValue>();

  /**
   * @param avoided Values that are never offered as new ones.
   * @param unique Whether to offer each new value only once, as fresh guesses need.
   */
  constructor(
    private readonly domain: Domain,
    avoided: readonly DataValue[],
    private readonly unique = false,
  ) {
    this.avoided = new Set(avoided.map(formatValue));
    this.unused = unusedValues(avoided);
  }

  /**
   * Each way in which `count` values can relate to one another and to the `known` ones.
   *
   * @param admits Cuts off all tuples that go on from `chosen` with `value`.
   */
  *tuples(
    count: number,
    known: readonly DataValue[],
    admits?: (value: DataValue, chosen: readonly DataValue[]) => boolean,
    chosen: DataValue[] = [],
  ): Generator<DataValue[]> {
    if (chosen.length === count) return yield chosen;
    const old = distinctValues([...known, ...chosen], this.domain);
    for (const value of [...this.newValues(old), ...old]) {
      if (admits?.(value, chosen) ?? true)
        yield* this.tuples(count, known, admits, [...chosen, value]);
    }
  }

  private newValues(old: readonly DataValue[]): DataValue[] {
    if (this.domain === "equality") {
      let value = this.unused();
      while (old.includes(value)) value = this.unused();
      return [value];
    }
    return [...old, undefined].map((high, gap) => {
      const key = [old[gap - 1], high]
        .map((end) => (end === undefined ? "" : formatValue(end)))
        .join();
      let value = this.lastInGap.get(key) ?? valuesBetween(old[gap - 1], high, 1)[0];
      while (this.avoided.has(formatValue(value))) [value] = valuesBetween(value, high, 1);
      if (this.unique) this.avoided.add(formatValue(value));
      this.lastInGap.set(key, value);
      return value;
    });
  }
}

/** A way to fire a transition at the end of a replay, with the given values or else with any. */
export function findFiring(
  automaton: RegisterAutomaton,
  replay: Replay,
  index: number,
  meter: Meter,
  given?: readonly DataValue[],
): Firing | undefined {
  const { literals, domain } = summarize(automaton);
  const transition = automaton.transitions[index];
  const held = replay.configuration.registers.filter((value) => value !== null);
  const open = given === undefined ? arityOf(automaton, transition) : 0;
  const count = open + transition.updates.filter(isGuess).length;
  const choices = new Choices(domain, replay.history);
  for (const tuple of choices.tuples(count, [...literals, ...held, ...(given ?? [])])) {
    meter.tick();
    const firing = { index, values: given ?? tuple.slice(0, open), guesses: tuple.slice(open) };
    if (replay.peek(firing) !== undefined) return firing;
  }
  return undefined;
}
